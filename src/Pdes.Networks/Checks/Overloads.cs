namespace Pdes.Networks.Checks;

/// <summary>Tells the user, before the run, of ports that are offered more than their rates.</summary>
static class Overloads
{
    // Steps of searching for routes, of which about a hundred million take a second.
    const double MostCost = 1.5e8;
    const int MostNamed = 3, MostNotes = 3, MostEpochs = 200;

    // What rounding may add to a load of exactly 1.
    const double Slack = 1 + 1e-9;

    public static void Warn(ScenarioKeys keys, Network network)
    {
        var offered = new OfferedLoad(network);
        long[] starts = network.Failures.EpochStarts;
        int epochs = (int)Math.Min(Math.Min(starts.Length, MostEpochs), MostCost / Math.Max(1, offered.Cost));
        IEnumerable<string> notes = Enumerable.Range(0, epochs)
            .Select(epoch => (Start: starts[epoch], Ports: Describe(offered.In(epoch), network.Topology)))
            .Where(overload => overload.Ports is not null)
            .DistinctBy(overload => overload.Ports)
            .Select(overload => Note(overload.Ports!, network.Time.ToTime(overload.Start)));
        foreach (string note in notes.Take(MostNotes)) keys.Warn(note);
    }

    static string Note(string ports, double from) =>
        $"{(from == 0 ? "The" : FormattableString.Invariant($"From {from:G6} s on, the"))} {ports}. "
        + "What it cannot send is lost, or waits ever longer if the buffer is unlimited.";

    /// <summary>Null if there is none.</summary>
    static string? Describe(double[] loads, Topology topology)
    {
        double ShareOf(int port) => loads[port] / topology.Ports[port].Rules.Rate;
        int[] ports =
            [.. Enumerable.Range(0, loads.Length).Where(port => ShareOf(port) > Slack).OrderByDescending(ShareOf)];
        if (ports is not [var worst, .. var others]) return null;
        string first = $"port {topology.NameOfPort(worst)} is offered {100 * ShareOf(worst):0.#}% of its rate";
        if (others is []) return first;
        IEnumerable<string> named = others.Take(MostNamed - 1)
            .Select(port => $"{topology.NameOfPort(port)} {100 * ShareOf(port):0.#}%");
        string rest = ports.Length > MostNamed ? $", and {ports.Length - MostNamed:N0} more over 100%" : "";
        return $"{first} ({string.Join(", ", named)}{rest})";
    }
}
