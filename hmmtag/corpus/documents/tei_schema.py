"""What the schema of TEI P5 lets its elements hold."""

# These hold other elements and no text, so no word runs from one child on into the next.
ONLY_ELEMENTS = frozenset(
    """abstract additional address admininfo altgrp altidentifier alternate analytic annotationblock
    app arc argument attdef attlist availability back biblfull biblstruct binding bindingdesc body
    broadcast calendar calendardesc castgroup castlist certainty choice cit classspec classes
    climate constraintspec content correspaction correspcontext correspdesc custodialhist dataref
    dataspec datatype decodesc dimensions div div1 div2 div3 div4 div5 div6 div7 divgen doctitle
    eleaf etree editionstmt elementspec entry epigraph epilogue equipment event exemplum flib figure
    filedesc floatingtext forest front fvlib graph graphic group handdesc handnotes history hom
    inode imprint join joingrp keywords langknowledge langusage layoutdesc leaf lg linkgrp list
    listapp listbibl listchange listevent listforest listnym listobject listorg listperson listplace
    listref listrelation listtranspose listwit location locusgrp macrospec media model modelgrp
    modelsequence moduleref modulespec monogr mscontents msdesc msfrag msidentifier msitem
    msitemstruct mspart node notatedmusic notesstmt nym object objectdesc objectidentifier org
    paramlist paramspec particdesc performance person persongrp persona physdesc place population
    postscript precision profiledesc prologue publicationstmt rdggrp recordhist recording
    recordingstmt relateditem relation remarks respstmt respons root row schemaspec scriptdesc
    scriptstmt seal sealdesc sequence seriesstmt set setting settingdesc sourcedesc sourcedoc sp
    spgrp specgrp speclist state subst substjoin superentry supportdesc surface surfacegrp table
    terrain text textclass textdesc timeline titlepage titlestmt trait transpose tree triangle
    typedesc valt vcoll vlabel vmerge vnot valitem vallist""".split()  # noqa: SIM905
)  # in lower case, as a `Dialect` has them

# The elements that hold text and no <w>, and those that a <w> or a <pc> may hold. A <w> may hold
# notes too, but those have words of their own.
WITHOUT_TOKENS = frozenset(
    """activity age altIdent am att authority binaryObject c catDesc channel charName classCode code
    collection constitution constraint creation defaultVal depth derivation desc dim domain egXML ex
    f fDescr factuality figDesc formula fsDescr funder g geo gi glyphName height ident idno
    institution interaction interp langKnown language localName locale locus m mapping measureGrp
    meeting memberOf metSym msName oRef outputRendition pRef postBox postCode preparedness principal
    purpose rendition repository resp series span sponsor string tag tagUsage unicodeName val
    valDesc value width witness xenoData""".split()  # noqa: SIM905
)
IN_PUNCTUATION = frozenset(
    """abbr add am c choice corr damage del ex expan g handShift mod orig redo reg restore retrace
    secl sic subst supplied surplus unclear undo""".split()  # noqa: SIM905
)
IN_WORD = IN_PUNCTUATION | frozenset(
    """addSpan alt altGrp anchor app caesura cb certainty damageSpan delSpan fw gap gb hi incident
    index kinesic lb m metamark milestone pause pb precision respons rhyme seg shift space vocal
    witDetail""".split()  # noqa: SIM905
)
