"""How the intact criteria are read where the IS Code leaves room. The report prints these."""

READINGS = {
    "Intact curve": "With free trim and free surfaces, on both sides unless the ship is symmetric. It ends at 60°, "
    "where GZ vanishes, or where the sea reaches an unprotected opening. Angles are from upright, and areas under GZ "
    "begin at any list or loll.",
    "Heeling levers": "The same at every heel, and added to any list. The wind's arm is from half the mean draught. "
    "KG in the roll and turning formulae is without free surfaces.",
    "Deck edge": "At the ro-ro deck or the moulded depth, whichever is lower, where it first reaches the sea.",
    "Not checked against the legal text": "The turning moment; the angles that end area b; the tables of X1, X2, k "
    "and s, and the range of B/d, KG/d and T for which they hold; the numbers of the IS Code's clauses.",
}
