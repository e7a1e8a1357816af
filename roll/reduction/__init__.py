"""The strong reduction of a Büchi automaton, which results get, since people read them.

It sees only what was learned, never the target, and it never changes the language. It does not
promise the fewest states; `roll.sat` finds those. Some steps are sound by a theorem. The others
only guess a smaller automaton, which is used once `confirmation` has proved the two equivalent.

| step | sound by | after learning | `convert --reduce` |
| --- | --- | --- | --- |
| `roll.automata.simulation_quotient` | theorem | yes | yes |
| `minimal_weak`, of a weak deterministic automaton | theorem | yes | yes |
| `region_extraction`: acceptance from the family's components | confirmation | yes | |
| `residual_factoring`: undoes the leading automaton's subsets | confirmation | yes | |
| `state_merging`: of states with different languages | confirmation | yes | yes |
| `state_replacement`: by others with the same sampled words | confirmation | yes | yes |

`pipeline` runs them, and shares out the effort.
"""
