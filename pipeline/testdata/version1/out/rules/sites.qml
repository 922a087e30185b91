<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
 <renderer-v2 type="singleSymbol" enableorderby="1">
  <symbols>
   <symbol name="0" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="star"></Option>
      <Option name="color" type="QString" value="213,94,0,255"></Option>
      <Option name="outline_color" type="QString" value="255,255,255,255"></Option>
      <Option name="outline_width" type="QString" value="0.29"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="6.35"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
    </layer>
   </symbol>
  </symbols>
 </renderer-v2>
</qgis>
