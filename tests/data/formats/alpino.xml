<?xml version="1.0" encoding="UTF-8"?>
<alpino><alpino_ds version="1.3" id="a">
<node cat="smain" rel="top">
  <node begin="0" index="1" pt="n" rel="su" lemma="heron" word="Herons"/>
  <node cat="ap" rel="mod"><node index="1" rel="su"/><node begin="2" pt="adj" rel="hd" word="slowly"/></node>
  <node begin="1" pt="ww" rel="hd" word="wade"/>
</node></alpino_ds>
<alpino_ds version="1.3"><node cat="smain" rel="top">
  <node begin="0" pos="noun" rel="su" word="Otters"/>
  <node begin="1" pos="verb" rel="hd" word="swim"/>
</node></alpino_ds></alpino>
