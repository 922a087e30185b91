<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
 <renderer-v2 type="singleSymbol" enableorderby="1">
  <orderby>
   <orderByClause asc="0" nullsFirst="0">&#34;attractiveness&#34;</orderByClause>
  </orderby>
  <symbols>
   <symbol name="0" type="marker" alpha="1" clip_to_extent="1">
    <layer class="SimpleMarker" enabled="1" pass="0">
     <Option type="Map">
      <Option name="name" type="QString" value="square"></Option>
      <Option name="color" type="QString" value="90,42,107,230"></Option>
      <Option name="outline_color" type="QString" value="255,255,255,255"></Option>
      <Option name="outline_width" type="QString" value="0.21"></Option>
      <Option name="outline_width_unit" type="QString" value="MM"></Option>
      <Option name="size" type="QString" value="2.12"></Option>
      <Option name="size_unit" type="QString" value="MM"></Option>
      <Option name="scale_method" type="QString" value="diameter"></Option>
      <Option name="joinstyle" type="QString" value="round"></Option>
     </Option>
     <data_defined_properties>
      <Option type="Map">
       <Option name="name" type="QString" value=""></Option>
       <Option name="type" type="QString" value="collection"></Option>
       <Option name="properties" type="Map">
        <Option name="size" type="Map">
         <Option name="active" type="bool" value="true"></Option>
         <Option name="expression" type="QString" value="max(1.32, 4.23 * sqrt(max(0, coalesce(&#34;attractiveness&#34;, 0)) / 541.4344286129848))"></Option>
         <Option name="type" type="int" value="3"></Option>
        </Option>
       </Option>
      </Option>
     </data_defined_properties>
    </layer>
   </symbol>
  </symbols>
 </renderer-v2>
</qgis>
