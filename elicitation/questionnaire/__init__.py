"""The expert's side: what they are asked, what they may see, and how their answers are saved."""
