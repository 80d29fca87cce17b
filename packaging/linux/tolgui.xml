<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tolgui-session">
    <comment>tolgui session</comment>
    <sub-class-of type="application/zip"/>
    <icon name="tolgui"/>
    <glob pattern="*.tolgui"/>
  </mime-type>
</mime-info>
