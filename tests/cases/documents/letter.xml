<?xml version="1.0" encoding="utf-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader>
  <fileDesc>
    <titleStmt>
      <title>Harbour notes</title>
      <author>Metadatum</author>
    </titleStmt>
    <publicationStmt>
    </publicationStmt>
    <sourceDesc>
      <p>Produced by pandoc.</p>
    </sourceDesc>
  </fileDesc>
</teiHeader>
<text>
<body>
<div type="level1" xml:id="the-old-harbour">
  <head>The <hi rendition="simple:italic">old</hi> harbour</head>
  <p>The ferry left the <hi rendition="simple:bold">har</hi>bour at
  dawn<note>
    <p>Gulls followed it closely.</p>
  </note> and reached the island before the first of the winter storms
  had begun to trouble the fishing boats. Nobody was
  <ref target="http://example.org/sick">seasick</ref>.</p>
  <table>
    <row role="label">
      <cell><p>Boat</p></cell>
      <cell><p>Cargo</p></cell>
    </row>
    <row>
      <cell><p>Heron</p></cell>
      <cell><p>Salted herring</p></cell>
    </row>
  </table>
  <list type="unordered">
    <item>
      <p>Mend the nets</p>
    </item>
    <item>
      <p>Paint the pier</p>
    </item>
  </list>
</div>
</body>
</text>
</TEI>
