<?xml version="1.0" encoding="UTF-8"?>
<corpus id="pond"><body>
<s id="1"><graph root="n1"><terminals>
<t id="t1" word="Herons" lemma="heron" pos="NNS" morph="Pl"><secedge label="SB" idref="n1"/></t>
<t id="t2" word="wade" pos="VBP"/>
<t id="t3" word="slowly" pos="RB"/>
</terminals><nonterminals>
<nt id="n0" cat="AP"><edge label="OA" idref="t1"/><edge label="HD" idref="t3"/></nt>
<nt id="n1" cat="S"><edge label="HD" idref="t2"/><edge label="MO" idref="n0"/></nt>
</nonterminals></graph></s>
<!-- </s> -->
<s id="2"><graph root="n1"><terminals>
<t id="t1" word="Otters" pos="NNS"/>
<t id="t2" word="swim" pos="VBP"/>
</terminals><nonterminals>
<nt id="n1" cat="S"><edge label="SB" idref="t1"/><edge label="HD" idref="t2"/></nt>
</nonterminals></graph></s>
</body></corpus>
