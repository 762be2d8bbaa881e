"""Suggest the cause of a failure, where a replay supports one.

A *suspect* is one common mistake, such as updating the modes after each row, together with a test
of whether an implementation with that mistake would give a certain reply. A suspect is named only
if it gives the failing reply, and none of the implementation's other replies speaks against it.

The modules, in reading order:

    observation    One run as the implementation reported it, and `Suspect`.
    search         Try the suspects on the failure, and then on further small requests.
    probes         Those further requests.
    step_suspects  Mistakes in one formula: the score, the seeds, the distance, the cost, a mode.
    loop_suspects  Mistakes in the loop: how it starts, what it counts, how it breaks ties.
    stop_suspects  Mistakes in ending the loop.
    cost_suspects  A cost that is taken from earlier in the run.
    comparison     Whether a replay gives the implementation's result, under any tie habits.
    replay         The plain loops in which those mistakes are replayed.
    tie_habits     The ways of breaking ties that the replays try.
"""
