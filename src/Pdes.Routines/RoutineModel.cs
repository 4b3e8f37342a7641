using System.Reflection;

namespace Pdes.Routines;

/// <summary>
/// A model that is written as routines: async methods that wait in model time. Its fields are read from the scenario
/// and never change. Each site is an LP that runs <see cref="Start"/>, and the simulator saves, moves and rolls back
/// its routines. The static methods act on the routine that calls them.
/// </summary>
public abstract partial class RoutineModel : Model<RoutineMessage>, IRestrictedModel
{
    // It gets four digits, which makes the tick a millionth of the unit of time or less.
    const double TimeToResolve = 0.01;

    Declarations declared = null!;
    Stage? stage;
    ModelSeal seal = null!;
    long sitesFinished;

    bool IRestrictedModel.IsRestricted => !HasImportance || Clock is not null;

    string IRestrictedModel.Feature => Clock ?? "routines whose model does not override Importance";

    string? IRestrictedModel.Clock => Clock;

    internal Stage Stage => stage!;

    bool HasImportance =>
        GetType().GetMethod(nameof(Importance), BindingFlags.Instance | BindingFlags.NonPublic, [])!.DeclaringType
        != typeof(RoutineModel);

    string? Clock => Prepared().Parts.Select(part => part.Clock).FirstOrDefault(clock => clock is not null);

    internal Routine Begin() => Start();

    internal double ImportanceHere() => Importance();

    internal void Finish(ref Scene scene)
    {
        if (scene.SiteIndex == 0) scene.Memory.Sim.Add(declared.Runs, 1);
        declared.Inspector.Finish(ref scene);

        // Looking takes long beside a short run that is repeated, so it is done ever more seldom.
        if (!long.IsPow2(++sitesFinished) || seal.FindChange() is not { } changed) return;
        scene.Memory.Sim.Fail(
            $"a routine has changed '{changed}', which is a part of the model, and so is shared by all sites and runs "
            + "and is never rolled back. Use a Variable, a Store or a Counter for it.");
    }

    /// <summary>The first routine of each site, which usually launches the others.</summary>
    protected abstract Routine Start();

    /// <summary>
    /// Override it to run under <c>splitting</c>: a number that grows as a rare event nears at this site, such as
    /// <c>beds.InUse</c>. It must change nothing.
    /// </summary>
    protected virtual double Importance() => 0;

    /// <summary>Adds the metrics of all parts. An override that adds more must call this.</summary>
    protected override void Summarize(Report report)
    {
        Part[] parts = Prepared().Parts;
        bool isSpoilt = declared.Inspector.Summarize(report, Stage);
        if (report.Elapsed.Total == 0) report.Note("The run ended before its warm-up did, so nothing was measured.");
        Part[] own = Array.FindAll(parts, part => part is Measure or Share or Level or Counter);
        int?[] scopes = [null, .. Enumerable.Range(0, declared.Sites.Names.Length)];
        foreach (int? site in scopes)
        {
            var summary = new Summary(report, Time, declared.Sites, declared.Runs, site) { IsSpoilt = isSpoilt };
            foreach (Part part in own.Concat(parts.Except(own))) part.Summarize(summary);
            if (site is null && summary.Congestion.Count > 0)
                report.Level(summary.Congestion.Aggregate((sum, more) => sum + more));
        }

        string[] headlines = [.. own.Concat(parts.Except(own)).Select(part => part.Headline).OfType<string>()];
        if (headlines is [var first, ..]) report.Lead(first);
        foreach (string metric in headlines) report.Highlight(metric);
    }

    protected sealed override void AfterConstructors(ScenarioKeys keys)
    {
        // Holds for times in the code need a fine tick too, whatever the scenario's durations.
        if (!keys.Has("tick")) keys.ResolveTime("tick", TimeToResolve);
        var sites = Sites.Of(keys);
        var setup = new Setup(sites)
        {
            NewTally = NewTally,
            NewHistogram = NewHistogram,
            NewLevel = () => NewLevelTally(),
            NewLabel = NewLabel,
            NewTallyArray = NewTallyArray,
        };
        var replies = new Replies();
        replies.Enlist(number: 0, path: "", setup);
        (Part Part, string Path)[] parts = PartsAmong(ModelObjects.Of(this));
        foreach ((int index, (Part part, string path)) in parts.Index()) part.Enlist(index + 1, path, setup);

        bool hasRoutes = sites.Count > 1 && Array.Exists(parts, found => found.Part is Route);
        var inspector = new Inspector(setup, hasRoutes, Repertoire.Of(GetType()).Kinds.Length, 1 + parts.Length);
        declared = new(sites, replies, inspector, NewTally(), NewTracer(keys, sites), setup.FirstNode, parts.Length);
    }

    protected sealed override void Build(Layout<RoutineMessage> layout)
    {
        Sites sites = declared.Sites;
        Prepared().Warmup = Warmup;
        Stage.IsPaired = IsPaired;
        HotCode.Compile(Stage.Repertoire);
        ProcessRange all = HasImportance
            ? layout.Add(sites.Count, _ => default(SplittableRoutineSite))
            : layout.Add(sites.Count, _ => default(RoutineSite));
        layout.NameProcesses(site => sites is { Count: 1, Names: [] } ? "The model" : $"Site {sites.NameOf(site)}");

        long? lookahead = Stage.Parts.OfType<Route>().Min(route => (long?)route.Time.MinTicks);
        if (lookahead is { } least && sites.Count > 1) layout.Connect(all, all, least);

        // Looking through the code takes a moment, and a lone site loses nothing by being able to stop.
        bool mayStop = !HasImportance && (sites.Count == 1 || Stage.Repertoire.Calls(nameof(Stop)));
        if (mayStop) layout.AllowStop(sites.Count > 1 ? lookahead ?? 0 : 0);
    }

    protected sealed override IEnumerable<(string Name, long Hash)> DescribeOwnLayout()
    {
        bool isDebug = Array.Exists(Prepared().Repertoire.Kinds, kind => kind.Machine.IsClass);
        yield return ("the kind of build, Debug or optimised,", isDebug ? 1 : 0);
        foreach (IGrouping<string, RoutineKind> overloads in Prepared().Repertoire.Kinds.GroupBy(kind => kind.Name))
            yield return ($"the routine {overloads.Key}", HashOf(overloads.Select(kind => $"{kind.Hash}")));
        foreach (Part part in Stage.Parts.Skip(1))
            yield return ($"the part '{part.Name}'", HashOf([$"{part.Index}", part.Outline]));

        Type[] ownStructs =
        [
            typeof(Strand), typeof(Ticket), typeof(Guard), typeof(Race), typeof(Lane), typeof(ReplyState),
            typeof(Group), typeof(PoolState), typeof(StoreState),
        ];
        yield return ("the simulator's own form of routines", HashOf(ownStructs.Select(Naming.Outline)));

        static long HashOf(IEnumerable<string> words) => Naming.HashOf(string.Join(' ', words));
    }

    static (Part Part, string Path)[] PartsAmong(IEnumerable<(object Value, string Path)> objects) =>
        objects.Where(found => found.Value is Part)
            .Select(found => (Part: (Part)found.Value, found.Path))
            .OrderBy(found => found.Part.Birth)
            .ToArray();

    Tracer? NewTracer(ScenarioKeys keys, Sites sites)
    {
        if (TraceCut.Read(keys, sites) is not { } cut) return null;
        RecordTable<TraceRow> table = NewRecordTable<TraceRow>("trace");
        AddRecordView(table, "json", ChromeTrace.Convert);
        Label[] routines = Array.ConvertAll(Repertoire.Of(GetType()).Kinds, kind => NewLabel(kind.Name));
        Label[] places = [.. Enumerable.Range(0, sites.Count).Select(site => NewLabel(sites.NameOf(site)))];
        return new(cut, table, routines, places);
    }

    /// <summary>
    /// The copy of a model that finds the line of an exception has other objects, and needs its own stage.
    /// </summary>
    Stage Prepared()
    {
        if (stage?.References.Model == this) return stage;
        (object Value, string Path)[] objects = [.. ModelObjects.Of(this)];
        Part[] parts = [declared.Replies, .. PartsAmong(objects).Select(found => found.Part).Take(declared.PartCount)];
        foreach (Part part in parts) part.Prepare(Time);
        var repertoire = Repertoire.Of(GetType());
        seal = new(objects);
        stage = new(Time, declared.Sites, repertoire, parts)
        {
            References = new(this, repertoire, objects),
            FirstNode = declared.FirstNode,
            Tracer = declared.Tracer,
        };
        return stage;
    }

    /// <summary>What has been made right after the constructors.</summary>
    sealed record Declarations(
        Sites Sites, Replies Replies, Inspector Inspector, Tally Runs, Tracer? Tracer, int FirstNode, int PartCount);
}
