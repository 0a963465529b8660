// Each is a view of the page, as a shared link is.

const GRAMMAR = `S -> NP VP [1.0]
VP -> V NP [0.7] | VP PP [0.3]
NP -> NP PP [0.4] | 'pilots' [0.2] | 'boats' [0.2] | 'radar' [0.2]
PP -> P NP [1.0]
V -> 'spot' [1.0]
P -> 'with' [1.0]`;

const HINDI = `1 लड़के लड़का NOUN _ _ 4 nsubj _ Gloss=boy.OBL
2 ने ने ADP _ _ 1 case _ Gloss=ERG
3 किताब किताब NOUN _ _ 4 obj _ Gloss=book
4 पढ़ी पढ़ना VERB _ _ 0 root _ Gloss=read.PFV.F`.replaceAll(" ", "\t");

export const EXAMPLES = {
  "A sentence": { text: "The old dog chased two cats." },
  "Two readings": { text: "She saw the man with the telescope.", model: "english-pcfg", reading: 2, beside: true },
  "A question with traces": { text: "Which book did you want to read?", traces: true },
  "Enhanced arcs": { text: "Farmers grew rice and sold it in town.", enhanced: true, show: "arcs" },
  "A tree to convert": { text: "(S (NP (NNS Owls)) (VP (VBP hunt) (PP (IN at) (NP (NN night)))))" },
  "Hindi, with glosses": { text: HINDI, show: "arcs" },
  "A grammar and its CKY table": { text: "pilots spot boats with radar", grammar: GRAMMAR },
};
