"""What the corpus says about rules, as plain data for the editor, the workbench and `check`.

| Module | Holds | Needs |
|---|---|---|
| `concordance` | vocabulary, counts, examples, references, search | the corpus |
| `evidence` | usage, effects, what-ifs, changes between two sets of rules | a translator too |
| `explanation` | why a rule did or did not apply in one sentence | one transfer |
| `diagnostics` | the findings that need a corpus, in three stages | each of the above |
| `check` | all findings for a set of files | a project, or none |
| `report` | all that is known of one rule | a project |

Nothing here takes a lock, and nothing changes once it is built, caches apart. So any call is safe
from any thread while any other runs, and a cancelled job leaves everything as it was.
"""
