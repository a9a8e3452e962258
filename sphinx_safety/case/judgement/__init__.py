"""The verdicts on THRs, SILs, risks and roles, from which the assessment is made."""
