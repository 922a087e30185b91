<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
 <renderer-v2 type="categorizedSymbol" enableorderby="1" attr="&#34;type&#34;">
  <categories>
   <category label="large" symbol="0" render="true">
    <val value="large"></val>
   </category>
  </categories>
  <symbols>
   <symbol name="0" type="line" alpha="1" clip_to_extent="1">
    <layer class="SimpleLine" enabled="1" pass="0">
     <Option type="Map">
      <Option name="line_color" type="QString" value="213,94,0,217"></Option>
      <Option name="line_width" type="QString" value="0.4"></Option>
      <Option name="line_width_unit" type="QString" value="MM"></Option>
      <Option name="capstyle" type="QString" value="round"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
    </layer>
   </symbol>
  </symbols>
 </renderer-v2>
</qgis>
