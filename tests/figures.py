"""The figures of Lavoie et al. (2001) and Meyers et al. (2000), as test cases."""

D1 = """{po} [class=vbma ente={ra}] (
  s1 {ci-to} [class=nnin2 ppca={reul}] (
    s1 {i} [class=ande]
  )
  s1 {ta-si} [class=adco2]
)"""

D2 = """look [class=verb mood=imp] (
  attr at [class=preposition] (
    ii map [class=common_noun article=def]
  )
  attr again [class=adverb]
)"""

FIGURE_2 = """@KOREAN:
{po} [class=vbma] (
  s1 $X [ppca={reul}]
)
@ENGLISH:
look [class=verb] (
  attr at [class=preposition] (
    ii $X
  )
)
@-2xLOG_LIKELIHOOD: 12.77"""

FIGURE_3 = """@KOREAN:
$X [class=vbma ente={ra}]
@ENGLISH:
$X [class=verb mood=imp]
@-2xLOG_LIKELIHOOD: 33.37"""

FIGURE_8 = """@KOREAN:
{po} [class=vbma ente={ra}] (
  s1 $X [ppca={reul}]
)
@ENGLISH:
look [class=verb mood=imp] (
  attr at [class=preposition] (
    ii $X
  )
)
@-2xLOG_LIKELIHOOD: 11.40"""

# The paper gives no rules for the other words of D1.
WORDS = (
    "{ci-to} ( s1 {i} ) => map [class=common_noun article=def]",
    "$V ( s1 {ta-si} ) => $V ( attr again [class=adverb] )",
)

EXCEL_SPANISH = """< root : volver, subj : Excel,
  a : < root : calcular, obj : valores, en : < root : libro, de : trabajo >>>"""
EXCEL_ENGLISH = "< root : recalculate, subj : Excel, obj : values, in : workbook >"
EXCEL_RULES = (
    "< root : Excel > -> < root : Excel >",
    "< root : valores > -> < root : values >",
    "< root : libro, de : trabajo > -> < root : workbook >",
    """< root : volver, subj : x1, a : < root : calcular, obj : x2, en : x3 >>
      -> < root : recalculate, subj : Tr(x1), obj : Tr(x2), in : Tr(x3) >""",
)
