<?xml version="1.0" encoding="UTF-8"?>
<article lng="en">
  <sentence>
    <sn func="suj" entity="entity1">
      <grup.nom num="p">
        <n lem="heron" num="p" pos="ncmp000" sense="16:1" wd="Herons"/>
      </grup.nom>
    </sn>
    <grup.verb>
      <v lem="wade" mood="indicative" pos="vmip3p0" wd="wade"/>
    </grup.verb>
    <sadv func="cc">
      <r lem="slowly" wd="slowly"/>
    </sadv>
  </sentence>
  <sentence>
    <sn func="suj"><n lem="otter" pos="ncmp000" wd="Otters"/></sn>
    <grup.verb><v lem="swim" pos="vmip3p0" wd="swim"/></grup.verb>
    <sn elliptic="yes" func="cd"/>
  </sentence>
</article>
