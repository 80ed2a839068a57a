from rewrite.algebra import functions
from rewrite.algebra.expression import *
from rewrite.algebra.rule_sets import RuleSet
from rewrite.errors import Note
from rewrite.tmodules.ext import *
