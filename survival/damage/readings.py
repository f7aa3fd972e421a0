"""How the calculation reads Annex I and SOLAS II-1/8 where they leave room. The report prints these."""

READINGS = {
    "Flooding": "Lost buoyancy, with free sinkage and trim at every heel. Volumes and moments are exact integrals over "
    "the hull's triangles. The ship heels about her own x axis. Curves end at 60°.",
    "Water on deck": "One level surface in all damaged ro-ro spaces, hw vertically above the lowest point of their "
    "deck or, once that is immersed, above the sea. Only the water above sea level is added weight. The ship floats "
    "anew with it at each angle, and GZ is the righting moment over the intact displacement.",
    "Residual freeboard": "The least height of the deck edge above the final waterline on the damaged side, along the "
    "opening. For a generated damage it is along all that the opening could cover and still flood the same spaces.",
    "Equilibrium": "The first stable one from upright. Where she could settle to either side, each criterion is judged "
    "on the worse. GM is that at the equilibrium, or upright if she lolls.",
    "Range": "It ends where GZ vanishes, where she sinks, or where an unprotected opening is reached by the sea or by "
    "the water on deck. Under 15°, and down to 10°, the area required grows by 15° over the range (not checked "
    "against the legal text).",
    "Margin line": "76 mm below the deck at side (not checked against the legal text), over the whole length.",
    "Stages of flooding": "25, 50 and 75 % of the water that finally enters each opened compartment, each with its own "
    "free surface; and the state before cross-flooding.",
    "Damages": "Generated ones are min(3 m + 0.03 Lpp, 11 m) long, reach B/5 in from the shell at the subdivision "
    "draught, and rise from the baseline without limit. Lesser ones stop at each inner wall or above each inner "
    "bottom. A tank without a stated permeability is tried both empty and full.",
    "Barriers": "At least 8 hw, 2.2 m, and the underside of a lowered hanging deck. One that is high enough holds the "
    "deck water at every heel, but the range ends where the sea itself reaches its top.",
    "Free surfaces": "Those of the intact ship raise G by their moment over the displacement, in damage too.",
}
