namespace Pdes.Routines;

/// <summary>
/// Finds that nothing more could happen at any site, while routines were left waiting. No site knows that of the
/// others, so each adds to tallies what it does know.
/// </summary>
sealed unsafe class Standstill(Setup setup, int routines, int parts)
{
    const int MostNamed = 3;

    readonly Tally sitesWithFuture = setup.NewTally(), travellers = setup.NewTally();
    readonly TallyArray inRoutine = setup.NewTallyArray(routines);
    readonly TallyArray forPart = setup.NewTallyArray(parts), holding = setup.NewTallyArray(parts);

    /// <summary>Returns the requests that are left, or none if the site has more to do.</summary>
    public List<int> Finish(ref Scene scene)
    {
        scene.Memory.Sim.Add(travellers, scene.Site->Emigrants);
        if (Nodes.HasFuture(ref scene))
        {
            scene.Memory.Sim.Add(sitesWithFuture, 1);
            return [];
        }

        List<int> requests = Nodes.OfKind(ref scene, NodeKind.Request);
        foreach (int request in requests)
        {
            ref readonly Ticket ticket = ref scene.Memory.Read<Ticket>(request);
            scene.Memory.Sim.Add(forPart, ticket.Part, 1);
            int call = Stack.CallOf(ref scene, ticket.Strand);
            if (call != 0) scene.Memory.Sim.Add(inRoutine, scene.Memory.Read<NodeHead>(call).Detail, 1);
        }

        foreach (int grant in Nodes.OfKind(ref scene, NodeKind.Grant))
            scene.Memory.Sim.Add(holding, scene.Memory.Read<Ticket>(grant).Part, 1);
        return requests;
    }

    public bool IsEverywhere(Report report) => report[sitesWithFuture].Total == 0 && report[travellers].Total == 0;

    /// <summary>Who was left waiting at the sites that stood still; null if no one was.</summary>
    public string? Describe(Report report, Stage stage)
    {
        string[] partNames = Array.ConvertAll(stage.Parts, part => part.Name);
        if (Commonest(report[forPart], partNames) is not { } awaited) return null;
        string[] routineNames = Array.ConvertAll(stage.Repertoire.Kinds, kind => kind.Name);
        string where = Commonest(report[inRoutine], routineNames) is { } named ? $" in {named}" : "";
        string held = Commonest(report[holding], partNames) is { } pools ? $", and they held {pools}" : "";
        return $"Routines were left waiting{where} for {awaited}{held}.";
    }

    static string? Commonest(IReadOnlyList<long> counts, string[] names)
    {
        IEnumerable<string> found = names.Zip(counts)
            .Where(one => one.Second > 0)
            .OrderByDescending(one => one.Second)
            .Select(one => $"{one.First} ({one.Second:N0})");
        return found.Any() ? string.Join(" and ", found.Take(MostNamed)) : null;
    }
}
