using System.Text;

namespace Pdes.Running;

/// <summary>Fits a checkpoint to this build of the model, or refuses it before a run has begun.</summary>
sealed class Migration(Model model, Resumption saved, ITransport world)
{
    readonly Format2Ledger? format2 = saved.Mark.Shape is null ? new() : null;
    readonly List<string> changes = [];
    ChunkConverter? converter;

    /// <summary>What to go on from.</summary>
    public Resumption Resumption => format2 is null && converter is null ? saved : saved with { ReadShare = ReadShare };

    /// <summary>In words, for the log.</summary>
    public IReadOnlyList<string> Changes => changes;

    /// <summary>Whether some of the state is taken to be as it was, for want of its shape.</summary>
    public bool IsUnchecked { get; private set; }

    /// <summary>Collective. Tells the model which of its tallies have missed the start.</summary>
    /// <param name="source">What to call the checkpoint.</param>
    /// <exception cref="AgreedFailureException">It does not fit.</exception>
    public static Migration Prepare(Model model, Resumption saved, ITransport world, string source)
    {
        var migration = new Migration(model, saved, world);
        try
        {
            if (saved.Mark.Shape is { } shape) migration.Fit(ModelShape.Unpack(shape.Value));
            else migration.FitFormat2();
            return migration;
        }
        catch (MisfitException misfit)
        {
            throw AgreedFailureException.BadInput($"{source} does not fit this build of the model: {misfit.Message}");
        }
    }

    void Fit(ModelShape stored)
    {
        if (stored.Population is not null) stored.OwnLayout.Check(model);
        FitTallies(stored.Tallies, stored.Histograms, stored.Unbatched);
        if (stored.Population is null) return;
        Population population = CurrentPopulation();
        population.CheckKinds(stored.Population);
        var planned = new ChunkConverter(stored.Population.Shapes, population);
        if (!planned.IsNeeded) return;
        converter = planned;
        Rehearse();
    }

    void FitFormat2()
    {
        Population? population = saved.Mark.State == Protocols.Sequential.State ? CurrentPopulation() : null;
        if (population is not null) converter = new(ShapesOfFormat2(population.Shapes), population);
        Rehearse();
        long processes = world.Sum(converter?.ProcessesSeen ?? 0);
        if (population is not null && processes != population.Count)
            throw MisfitException.OtherCount(processes, population.Count);

        // Rank 0 reads all of such a file.
        int tallies = (int)world.FromRoot((long)format2!.Tallies);
        int histograms = (int)world.FromRoot((long)format2.Histograms);
        FitTallies(
            new(tallies, Whole: tallies, Names: []),
            new(histograms, Whole: histograms, Names: []),
            UnbatchedShape.None);
    }

    Population CurrentPopulation() => model.Describe().Population();

    /// <summary>A model's assembly may keep them as MODEL.format-2.shapes. Otherwise today's stand in.</summary>
    StateShapes ShapesOfFormat2(StateShapes current)
    {
        Type type = model.GetType();
        using Stream? resource = type.Assembly.GetManifestResourceStream($"{type.Name}.format-2.shapes");
        if (resource is null)
        {
            IsUnchecked = true;
            return current;
        }

        using var text = new StreamReader(resource);
        var frozen = StateShapes.Parse(text.ReadToEnd());
        return frozen with { Processes = Array.ConvertAll(current.Processes, Frozen) };

        // A type may have become generic since.
        ProcessShape Frozen(ProcessShape kind) =>
            Array.Find(frozen.Processes, old => old.Name == kind.Name || old.Name == kind.Name.Split('`')[0])
            ?? throw new MisfitException($"the model had no LP of the type {kind.Name} in format 2.");
    }

    void FitTallies(TallyRoll tallies, TallyRoll histograms, UnbatchedShape unbatched)
    {
        var names = new TallyNames(model);
        unbatched.Check(model, names);
        tallies.Check("tally", model.TallyCount, model.Required.Tallies, names.Tallies);
        histograms.Check("histogram", model.HistogramCount, model.Required.Histograms, names.Histograms);
        NoteAdded(model.TallyCount - tallies.Count, "tally starts", "tallies start");
        NoteAdded(model.HistogramCount - histograms.Count, "histogram starts", "histograms start");

        // After a pilot the run itself begins afresh.
        if (saved.Mark.Pilot is not { IsOver: false }) model.Whole = (tallies.Whole, histograms.Whole);
    }

    void NoteAdded(int count, string one, string many)
    {
        if (count > 0) changes.Add($"{count} added {(count == 1 ? one : many)} empty");
    }

    /// <summary>Collective. Converts all and keeps nothing, so that every rank learns of a misfit in time.</summary>
    void Rehearse()
    {
        string problem = "";
        try
        {
            ReadShare(world, _ => { });
        }
        catch (MisfitException misfit)
        {
            problem = misfit.Message;
        }

        byte[]? own = Array.Find(world.Gather(Encoding.UTF8.GetBytes(problem)), text => text.Length > 0);
        string first = Encoding.UTF8.GetString(world.Broadcast(own ?? []));
        if (first.Length > 0) throw new MisfitException(first);
        changes.AddRange(converter?.Changes ?? []);
    }

    void ReadShare(ITransport transport, ChunkSink sink) => saved.ReadShare(transport, chunk => sink(Converted(chunk)));

    ReadOnlyMemory<byte> Converted(ReadOnlyMemory<byte> chunk) =>
        (ChunkKind)new MessagePackReader(chunk).ReadInt32() switch
        {
            ChunkKind.Lps or ChunkKind.Events => converter!.Convert(chunk),
            ChunkKind.Tallies when format2 is not null => format2.WithCounts(chunk),
            _ => chunk,
        };
}
