"""The expert's side: what they are asked, what they may see, and how their answers are saved.

`subjects` says what there is to ask about, `questions` who is asked what and in which round, and
`counting` how far each has come. `reveal` alone decides what an expert sees of the others' answers.
The pages are in `views` and `answering`, and the changes that they make are in `actions`.
"""
