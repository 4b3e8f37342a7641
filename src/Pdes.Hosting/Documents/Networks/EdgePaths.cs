using static System.FormattableString;

namespace Pdes.Hosting.Documents.Networks;

/// <summary>The lines of a layout's edges, as SVG paths. Each meets a node at a place of its own.</summary>
sealed class EdgePaths
{
    const double WidestPortGap = 14, LoopBreadth = 5;

    // An arrowhead points along the last piece of its path, which is therefore straight.
    const double ArrowLength = 8;

    readonly NetworkLayout layout;

    /// <summary>How far from its node's middle each end of a course is, by the end's index in the course.</summary>
    readonly Dictionary<(Spot[] Course, int Index), double> ports = [];

    public EdgePaths(NetworkLayout layout)
    {
        this.layout = layout;
        IEnumerable<End> ends = layout.Courses.SelectMany(EndsOf);
        foreach (IGrouping<(Spot Node, int), End> side in ends.GroupBy(end => (end.Node, end.Neighbour.Layer)))
        {
            End[] ordered = [.. side.OrderBy(end => end.Neighbour.Across)];
            double gap = Math.Min(WidestPortGap, layout.BreadthOf(side.Key.Node) / (ordered.Length + 1));
            foreach ((int place, End end) in ordered.Index())
                ports[(end.Course, end.Index)] = gap * (place - (ordered.Length - 1) / 2.0);
        }
    }

    public string Of(Course course)
    {
        if (course.Edge.From == course.Edge.To) return LoopOf(course);
        Spot[] spots = course.Spots;
        int direction = Math.Sign(spots[1].Layer - spots[0].Layer);
        List<string> steps = [];
        (double Along, double Across) at = default;
        foreach ((int index, Spot spot) in spots.Index())
        {
            double across = spot.Across + ports.GetValueOrDefault((spots, index));
            double ownReach = direction * layout.LengthOf(spot) / 2;
            double layerReach = direction * layout.LengthOfLayer(spot) / 2;
            bool isLast = index == spots.Length - 1;
            double entry = spot.Along - layerReach - (isLast ? direction * ArrowLength : 0);
            steps.Add(index == 0 ? $"M{Text((spot.Along + ownReach, across))}" : Bend(at, (entry, across)));
            at = (isLast ? spot.Along - ownReach : spot.Along + layerReach, across);
            steps.Add($"L{Text(at)}");
        }

        return string.Concat(steps);
    }

    static IEnumerable<End> EndsOf(Course course)
    {
        Spot[] spots = course.Spots;
        if (course.Edge.From is not null) yield return new(spots, 0, spots[1]);
        if (course.Edge.To is not null) yield return new(spots, spots.Length - 1, spots[^2]);
    }

    /// <summary>Out to the label, and back to the same side of the node.</summary>
    string LoopOf(Course course)
    {
        Spot node = course.Spots[0];
        Spot label = course.Label;
        double side = node.Along + layout.LengthOf(node) / 2;
        double turn = Math.Max(side, label.Along - layout.LengthOf(label) / 2 - LoopBreadth);
        (double Along, double Across) leaving = (side, node.Across + ports[(course.Spots, 0)]);
        (double Along, double Across) returning = (side, node.Across + ports[(course.Spots, 2)]);
        (double Along, double Across) outward = (turn, label.Across - LoopBreadth);
        (double Along, double Across) inward = (turn, label.Across + LoopBreadth);
        double tip = turn + 4 * LoopBreadth / 3;
        string round = $"C{Text((tip, outward.Across))} {Text((tip, inward.Across))} {Text(inward)}";
        string back = Bend(inward, (side + ArrowLength, returning.Across));
        return $"M{Text(leaving)}{Bend(leaving, outward)}{round}{back}L{Text(returning)}";
    }

    /// <summary>A curve that begins and ends in the direction of the flow.</summary>
    string Bend((double Along, double Across) from, (double Along, double Across) to)
    {
        double middle = (from.Along + to.Along) / 2;
        return $"C{Text((middle, from.Across))} {Text((middle, to.Across))} {Text(to)}";
    }

    string Text((double Along, double Across) point)
    {
        (double x, double y) = layout.ToPage(point.Along, point.Across);
        return Invariant($"{x:0.#},{y:0.#}");
    }

    /// <summary>Where a course meets a node, with the spot next to that.</summary>
    sealed record End(Spot[] Course, int Index, Spot Neighbour)
    {
        public Spot Node => Course[Index];
    }
}
