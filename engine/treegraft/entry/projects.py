"""Opening a project, its settings and rule files, and its workers."""

from treegraft.align.aligners import Aligner, word_links
from treegraft.collector import sparing_collections
from treegraft.methods.choice import MethodName
from treegraft.methods.meyers.parses import Parses
from treegraft.parsing.training import PASSES
from treegraft.project.conllu_output import conllu_of, id_comments, target_labels
from treegraft.project.files import SETTINGS_FILE
from treegraft.project.induced_file import copies_unread, stated_checksum
from treegraft.project.limits import within_limits
from treegraft.project.portable import PortableTranslator
from treegraft.project.project import Project, find_project
from treegraft.project.rule_files import errors_in
from treegraft.project.standalone import read_rule_files, standalone
from treegraft.project.tree_files import TreesWritten
from treegraft.workers import ALONE, Workers, hired
from treegraft.workers.liveness import has_ended
from treegraft.workers.memory import give_back_free_memory, share_memory_between_threads
