<?xml version="1.0" encoding="UTF-8"?>
<treebank version="2.1" xml:lang="eng" format="aldt">
  <body>
    <sentence id="1" document_id="pond" subdoc="1.1">
      <word id="1" form="Herons" lemma="heron" postag="n-p----n-" relation="SBJ" head="2"/>
      <word id="2" form="wade" lemma="wade" postag="v3ppia---" relation="PRED" head="0"/>
      <word id="4" form="slowly" lemma="slowly" postag="d--------" relation="ADV" head="2"/>
    </sentence>
    <sentence id="2" document_id="pond" subdoc="1.2">
      <word id="1" form="Otters" lemma="otter" postag="n-p----n-" relation="SBJ" head="2"/>
      <word id="2" form="swim" lemma="swim" postag="v3ppia---" relation="PRED" head="0"/>
    </sentence>
  </body>
</treebank>
