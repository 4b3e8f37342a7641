namespace Pdes.Routines;

/// <summary>Tells the user of routines that wait for ever: who holds what, and who waits where.</summary>
/// <param name="hasRoutes">Whether a site with nothing to do may yet get an entity from another.</param>
sealed unsafe class Inspector(Setup setup, bool hasRoutes, int routines, int parts)
{
    const int MostNamed = 4, FewestWordsToInspect = 1 << 14;

    const string Cycle = "routines wait for each other for ever";
    const string Stalled = "nothing more could happen, and routines were left waiting";

    // Where the model could break a deadlock, one that has lasted less than this share of the run may be a passing one.
    const double ShareToBeLasting = 0.1;

    readonly Tally deadlocked = setup.NewTally();
    readonly Standstill standstill = new(setup, routines, parts);

    /// <summary>
    /// The lines behind a deadlock grow without end, so it looks each time that a site's memory has doubled.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Watch(ref Scene scene)
    {
        if (scene.Site->WordsUsed > scene.Site->InspectPast) InspectGrown(ref scene);
    }

    public void Finish(ref Scene scene)
    {
        int[] stuck = Deadlock.Find(ref scene);
        if (stuck is not [])
        {
            string account = AccountOf(ref scene, stuck, Cycle, out long since);
            if (!CouldBreak(ref scene)) scene.Memory.Sim.Fail(account);
            else if (scene.Now - since > ShareToBeLasting * scene.Now) Warn(ref scene, account);
            return;
        }

        HashSet<int> waiting = [];
        foreach (int request in standstill.Finish(ref scene))
            waiting.Add(scene.Memory.Read<Strand>(scene.Memory.Read<Ticket>(request).Strand).Root);
        if (waiting.Count > 0 && !hasRoutes) scene.Memory.Sim.Print(AccountOf(ref scene, [.. waiting], Stalled, out _));
    }

    /// <summary>Notes what the sites have found. True if that spoils the estimates.</summary>
    public bool Summarize(Report report, Stage stage)
    {
        if (report[deadlocked].Total > 0)
        {
            report.Note("Some routines have long waited for each other, so trust none of the metrics. "
                + $"{(report.IsRepeated ? "A run without --repeat prints" : "The run has printed")} who waits where.");
            return true;
        }

        bool mayGoOn = hasRoutes && !standstill.IsEverywhere(report);
        if (mayGoOn || standstill.Describe(report, stage) is not { } waiting) return false;
        report.Note($"Nothing more could happen before the end. {waiting}");
        return !report.IsRepeated;
    }

    void Warn(ref Scene scene, string account)
    {
        scene.Memory.Sim.Add(deadlocked, 1);
        scene.Memory.Sim.Print(account);
    }

    static void InspectGrown(ref Scene scene)
    {
        bool isLarge = scene.Site->WordsUsed > FewestWordsToInspect;
        scene.Site->InspectPast = Math.Max(FewestWordsToInspect, 2 * scene.Site->WordsUsed);
        int[] stuck = isLarge ? Deadlock.Find(ref scene) : [];
        if (stuck is not [] && !CouldBreak(ref scene))
            scene.Memory.Sim.Fail(AccountOf(ref scene, stuck, Cycle, out _));
    }

    static bool CouldBreak(ref Scene scene)
    {
        Repertoire code = scene.Stage.Repertoire;
        return code.Calls(nameof(Entity.Interrupt)) || code.Calls(nameof(Entity.Cancel))
            || code.Calls(nameof(Pool.Resize));
    }

    /// <param name="since">When the last of those that are named began to wait.</param>
    static string AccountOf(ref Scene scene, int[] entities, string finding, out long since)
    {
        List<(long Since, long Number, int Request)> waits = [];
        foreach (int entity in entities)
        {
            int request = Nodes.RequestsOf(ref scene, entity)[0];
            long number = scene.Memory.Read<Strand>(entity).EntityNumber;
            waits.Add((scene.Memory.Read<Ticket>(request).Since, number, request));
        }

        waits.Sort();
        List<string> sentences = [finding];
        foreach ((_, _, int request) in waits.Take(MostNamed)) sentences.Add(SentenceOn(ref scene, request));
        if (waits.Count > MostNamed) sentences.Add($"So do {waits.Count - MostNamed:N0} more");
        since = waits.Take(MostNamed).Last().Since;
        return string.Join(". ", sentences) + ".";
    }

    static string SentenceOn(ref Scene scene, int request)
    {
        Ticket ticket = scene.Memory.Read<Ticket>(request);
        Strand strand = scene.Memory.Read<Strand>(ticket.Strand);
        List<string> held = [];
        foreach (int grant in Nodes.OfKind(ref scene, NodeKind.Grant))
            if (scene.Memory.Read<Ticket>(grant).Holder == strand.Root) held.Add(Demand.Describe(ref scene, grant));
        string holds = held.Count == 0 ? "" : $"holds {string.Join(" and ", held.Take(MostNamed))}, and ";
        int call = Stack.CallOf(ref scene, ticket.Strand);
        string place = call == 0 ? "" : $", in {Stack.PlaceOf(ref scene, call)}";
        string what = scene.PartOf(request).DescribeWait(ref scene, request);
        double since = scene.Stage.TimeOf(ticket.Since);
        return Invariant($"Entity {strand.EntityNumber} {holds}has waited {what} since {since:G8}{place}");
    }
}
