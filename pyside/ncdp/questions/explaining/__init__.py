"""Why an answer holds, as data in the input's own subformulas. `ncdp.views.explanations` puts it into words."""
