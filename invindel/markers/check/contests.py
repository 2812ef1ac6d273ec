"""One reading for DNA that genomes share, but divide into genes differently.

Where genes compete for the same DNA, as in repeats that recombine, a few substitutions can tip the
choice, and the difference would count as indels. Such a contest is settled for all genomes alike,
and at that site only. A genome that lacks the DNA has no rival there, so its loss still counts.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from statistics import median_high

from invindel.markers.check.sites import Placement, Site, find_sites
from invindel.markers.families import Family
from invindel.markers.marker import KEPT, MarkedGenome, Marker, Rival, without


def _contests(placements: Sequence[Placement]) -> Iterator[tuple[Site, Site | None]]:
    """Each site that is a marker in one genome and only a rival in another, with its host there."""
    won: dict[Site, Counter[int]] = defaultdict(Counter)
    lost: dict[tuple[Site, Site | None], Counter[int]] = defaultdict(Counter)
    for genome, placement in enumerate(placements):
        for site in placement.markers.values():
            won[site][genome] += 1
        for site, hosts in placement.rivals:
            for host in hosts or (None,):
                lost[site, host][genome] += 1
    for (site, host), defeats in lost.items():
        if copies := won[site]:
            # A paralog in tandem is a host even where every copy of the family is a marker.
            most = max(copies.values())
            usual = median_high(defeats[genome] for genome in copies if copies[genome] == most)
            if any(count > usual and copies[genome] < most for genome, count in defeats.items()):
                yield site, host


def _opponents(
    genomes: Sequence[MarkedGenome], placements: Sequence[Placement]
) -> dict[Site, set[Site]]:
    """For each site in a contest, those that it cannot stand beside."""
    opponents: dict[Site, set[Site]] = {}
    for site, host in _contests(placements):
        opponents.setdefault(site, set())
        if host:
            opponents[site].add(host)
            opponents.setdefault(host, set()).add(site)
    for genome, placement in zip(genomes, placements, strict=True):
        guests: dict[Site, list[tuple[Rival, Site]]] = defaultdict(list)
        for rival, (site, hosts) in zip(genome.rivals, placement.rivals, strict=True):
            for host in opponents.get(site, set()).intersection(hosts):
                guests[host].append((rival, site))
        for pairs in guests.values():
            for (rival, site), (other, other_site) in permutations(pairs, 2):
                if site != other_site and rival.excludes(other):
                    opponents[site].add(other_site)
    return opponents


def _verdicts(
    genomes: Sequence[MarkedGenome], placements: Sequence[Placement], families: Sequence[Family]
) -> dict[Site, Site]:
    """The winner of each contested site: itself, or the opponent that it yields to."""
    opponents = _opponents(genomes, placements)
    family = {found.name: found for found in families}
    sizes: Counter[Site] = Counter()
    for genome, placement in zip(genomes, placements, strict=True):
        for row, site in placement.markers.items():
            if site in opponents and (span := genome.rows[row].span):
                sizes[site] = max(sizes[site], span.size)

    def rank(site: Site) -> tuple[bool, int, Site]:
        """The most annotated bases win: a whole gene over its piece, a common one over a slip."""
        return not family[site.family].standard, -family[site.family].support * sizes[site], site

    winner: dict[Site, Site] = {}
    for site in sorted(opponents, key=rank):
        standing = [other for other in opponents[site] if winner.get(other) == other]
        winner[site] = min(standing, key=rank, default=site)
    return winner


def _reinstated(
    genome: MarkedGenome, placement: Placement, winner: Mapping[Site, Site]
) -> Iterator[tuple[Rival, str]]:
    """The rivals that become markers, and why."""
    freed = [
        (rival, site)
        for rival, (site, hosts) in zip(genome.rivals, placement.rivals, strict=True)
        if all(winner.get(host, host) != host for host in hosts)
    ]
    chosen = [rival for rival, site in freed if winner.get(site) == site]
    yield from ((rival, f"other genomes have {rival.family} at this site") for rival in chosen)
    # Some records annotate an interrupted gene and the element within it as one CDS.
    for gene in [rival for rival in chosen if rival.span.has_intron]:
        elements: list[Rival] = []
        for rival, site in freed:
            if (
                site not in winner
                and gene.encloses(rival)
                and not any(map(rival.excludes, elements))
            ):
                elements.append(rival)
                yield rival, f"{rival.family} interrupts {gene.family}"


def _settled(
    genome: MarkedGenome, placement: Placement, winner: Mapping[Site, Site]
) -> MarkedGenome:
    rows = list(genome.rows)
    for rival, reason in _reinstated(genome, placement, winner):
        evidence = f"{reason}; the DNA matches it at {rival.identity:.0%} identity"
        region = genome.rows[rival.nearest].region
        if rival.annotated is None or rows[rival.annotated].anchor is not None:
            evidence = f"not annotated; {evidence}"
            row = Marker.found(
                rival.replicon, rival.span, "CDS", rival.family, rival.length, evidence
            )
            rows.append(row._replace(region=region))
        else:
            rows[rival.annotated] = rows[rival.annotated]._replace(
                anchor=rival.anchor, action=KEPT, evidence=evidence, region=region
            )
    reasons = {
        row: f"other genomes give the DNA at this site to {winner[site].family}"
        for row, site in placement.markers.items()
        if winner.get(site, site) != site
    }
    return MarkedGenome.of(genome.id, without(rows, reasons), genome.warnings)


def settle_contests(
    genomes: Sequence[MarkedGenome], families: Sequence[Family]
) -> list[MarkedGenome]:
    if not any(genome.rivals for genome in genomes):
        return list(genomes)
    placements = find_sites(genomes)
    winner = _verdicts(genomes, placements, families)
    return [_settled(*pair, winner) for pair in zip(genomes, placements, strict=True)]
