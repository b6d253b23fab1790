"""Written and random guarded templates, and a plain product of them that shares nothing with the checker."""

import itertools
import random
from dataclasses import replace

import networkx

from parasynth.architectures.guarded.proof.verification import check_templates
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import TRUE
from parasynth_hdl.model.spec import Guards

MUTEX = """
guarded conjunctive lock;
input req[n];
output crit[n];
guarantee mutex: forall i, j where i != j: G !(crit[i] & crit[j]);
guarantee response: forall i: G (req[i] -> F crit[i]);
"""
MUTEX_TEMPLATE = """
template client[n];
  state idle;
  state busy: crit;
  move idle -> busy when req if none in busy;
  move idle -> idle when !req;
  move busy -> idle;
"""


def claims_of(text, fairness="strong"):
    return {claim.label: claim for claim in check_templates(parse_spec(text), fairness, NEVER)}


def design_of(text):
    spec = parse_spec(text)
    return Design(replace(spec, written=None), (), guarded=spec.written)


def random_spec(seed, guards, states, inputs=False, in_theory=True):
    """Worker state k raises `at[i][k]`. With `in_theory`, conjunctive templates meet the lemmas' conditions."""
    rng = random.Random(seed)
    conjunctive = guards == "conjunctive"
    workers = [f"w{k}" for k in range(states)]
    leaders = [f"l{k}" for k in range(rng.choice((0, 1, 2)))]
    watchable = workers[conjunctive:] + leaders[conjunctive:]
    lines = [f"guarded {guards} random;", f"output at[n][{states}];", "input x[n];" * inputs]
    for head, own in (("worker[n]", workers), ("leader", leaders)):
        if not own:
            continue
        lines += [f"template {head};"]
        lines += [f"state {name}{f': at[{k}]' * (own is workers)};" for k, name in enumerate(own)]
        for k, source in enumerate(own):
            targets = [own[0], *own[k + 1 :]] if conjunctive and in_theory else own
            for target in [own[(k + 1) % len(own)], *rng.choices(targets, k=rng.randrange(3))]:
                watched = rng.sample(watchable, min(len(watchable), rng.choice((0, 1, 1, 2))))
                watched = watched[:1] if conjunctive and in_theory else watched
                guard = f" if {'none' if conjunctive else 'some'} in {', '.join(watched)}" if watched else ""
                when = rng.choice(("", "", " when x", " when !x")) if inputs and own is workers else ""
                lines.append(f"move {source} -> {target}{when}{guard};")
    return parse_spec("\n".join(lines))


class PlainProduct:
    """Every process by name, with the input that it holds. A node is a tuple of (state, input)."""

    def __init__(self, spec, n):
        templates = spec.written
        self._conjunctive = spec.guards is Guards.CONJUNCTIVE
        self._templates = [templates.worker] * n + [templates.leader] * bool(templates.leader)
        has_input = any(signal.name == "x" for signal in spec.signals)
        letters = [(False, True) if has_input and p < n else (False,) for p in range(len(self._templates))]
        firsts = ([(t.states[0].name, x) for x in xs] for t, xs in zip(self._templates, letters, strict=True))
        todo = list(itertools.product(*firsts))
        self.edges = {node: [] for node in todo}  # node -> (mover, successor)
        for node in todo:
            for process, xs in enumerate(letters):
                for target, x in itertools.product(self.targets(node, process), xs):
                    after = (*node[:process], (target, x), *node[process + 1 :])
                    self.edges[node].append((process, after))
                    if after not in self.edges:
                        self.edges[after] = []
                        todo.append(after)
        self._enabled = {node: {mover for mover, _ in edges} for node, edges in self.edges.items()}

    def targets(self, node, process):
        state, x = node[process]
        others = {each for p, (each, _) in enumerate(node) if p != process}
        return {
            move.target
            for move in self._templates[process].moves
            if move.source == state
            and (move.when is TRUE or (repr(move.when) == "x") == x)
            and (not move.guard or others.isdisjoint(move.guard) == self._conjunctive)
        }

    def has_global_deadlock(self):
        return not all(self.edges.values())

    def has_local_deadlock(self, fairness):
        victims = {0, len(self._templates) - 1}
        return any(self.has_cycle(fairness, lambda node, p=p: p not in self._enabled[node]) for p in victims)

    def has_cycle(self, fairness, inside=lambda node: True, through=lambda node: True):
        """A fair cycle that stays `inside` and passes `through`."""
        todo = [set(filter(inside, self.edges))]
        for nodes in todo:
            graph = networkx.DiGraph((a, b) for a in nodes for _, b in self.edges[a] if b in nodes)
            for part in networkx.strongly_connected_components(graph):
                movers = {mover for node in part for mover, after in self.edges[node] if after in part}
                if not movers or not any(map(through, part)):
                    continue
                calm = {node for node in part if self._enabled[node] <= movers}
                if fairness == "strong" and calm != part:
                    todo.append(calm)
                elif fairness != "unconditional" or len(movers) == len(self._templates):
                    return True
        return False

    def assert_is_run(self, run, fairness):
        nodes = [tuple(zip(m.states, ("x" in high for high in m.inputs), strict=True)) for m in run.moments]
        assert [state for state, _ in nodes[0]] == [template.states[0].name for template in self._templates]
        for moment, node, after in zip(run.moments, nodes, [*nodes[1:], nodes[run.loop]], strict=True):
            assert (moment.mover, after) in self.edges[node] or (moment.mover is None and not self.edges[node])
        movers = {moment.mover for moment in run.moments[run.loop :]}
        enabled = set().union(*(self._enabled[node] for node in nodes[run.loop :]))
        assert enabled.isdisjoint(run.stuck)
        assert {"none": set(), "strong": enabled, "unconditional": set(range(len(nodes[0])))}[fairness] <= movers
