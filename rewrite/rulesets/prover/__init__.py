"""The search for a proof. The verdict on a claim also asks the judge, and is given in api/prove/."""
