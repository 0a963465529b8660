"""The page on which one file of trees or CoNLL-U is corrected.

`document` holds the file and what is not yet saved of it. `corrections` makes one correction in
both formalisms, by the plain edits of `rows` and `brackets`. `queues` orders the sentences, `view`
says what the page shows of one, and `app` has the routes.
"""
