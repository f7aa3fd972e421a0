"""From a hull file, as people have them, to a closed mesh and the compartments cut from it."""
