using Pdes.Data;

namespace Pdes.Hosting.Input;

/// <param name="Parts">The resolved scenario, and then its data. Runs that have a part in common can share it.</param>
sealed record LoadedScenario(Scenario Scenario, byte[][] Parts)
{
    /// <summary>As ranks and checkpoints get it.</summary>
    public byte[] Packed => Packing.Join(Parts);

    /// <summary>A run changes the model's settings, so another run needs another instance.</summary>
    public bool HasRun { get; set; }
}

/// <summary>Rank 0 reads and checks a scenario and broadcasts it, so the ranks need no shared disk.</summary>
sealed class ScenarioLoader(ModelCatalog models, ExampleLibrary examples) : IDisposable
{
    readonly DataShelf shelf = new();

    /// <summary>Collective. Gives each rank its own instance of the model.</summary>
    public LoadedScenario Load(ScenarioRequest request, ITransport transport) =>
        Share(transport, transport.OnRoot(() => Read(request)));

    /// <summary>Collective. The same for a scenario that was packed before.</summary>
    public LoadedScenario Reload(byte[] packed, IReadOnlyList<string> overrides, ITransport transport) =>
        Share(transport, transport.OnRoot(() => Unpack(packed, overrides)));

    /// <summary>Collective. Gives every rank the traces and graphs that a packed scenario only names.</summary>
    public void ShareRecordings(byte[] packed, ITransport transport)
    {
        var reader = new MessagePackReader(packed);
        reader.Skip();
        var data = PackedData.Read(ref reader);
        foreach (PackedGraph graph in data.Graphs.Values)
            shelf.SpoolOf(graph.Facts.Outline).Share(graph.Facts.Outline, transport);
        foreach (PackedTrace trace in data.Traces.Values)
            shelf.SpoolOf(trace.Facts.Outline).Share(trace.Facts.Outline, transport);
    }

    /// <summary>On this rank alone.</summary>
    public LoadedScenario Read(ScenarioRequest request)
    {
        string name = request.Name;
        if (request.Text is var (toml, dataFolder))
            return Read(TomlTree.Parse(toml, name), request, new DataFiles(dataFolder, new(), shelf));
        string? example = File.Exists(name) && !request.IsExample ? null : examples.Find(name);
        if (example is null && !Path.Exists(name))
        {
            string suggestion = Path.GetFileName(name) == name ? Spelling.Suggest(name, examples.Names) : "";
            throw new BadInputException($"There is no file or example '{name}'. {suggestion}".TrimEnd());
        }

        string folder = example is null ? Path.GetDirectoryName(name) ?? "" : "";
        var files = new DataFiles(folder, new(), shelf) { Example = example is null ? null : name };
        return Read(TomlTree.Parse(example ?? TextFile.Read(name), name), request, files);
    }

    public LoadedScenario Unpack(byte[] packed, IReadOnlyList<string> overrides)
    {
        var reader = new MessagePackReader(packed);
        var written = (TableNode)Node.Read(ref reader);
        var files = new DataFiles(folder: null, PackedData.Read(ref reader), shelf);
        TimeUnit? finestUnit = reader.End ? null : TimeUnit.Named(reader.ReadString());
        foreach (string assignment in overrides) Overrides.Apply(written, assignment);
        return Check(written, files, finestUnit);
    }

    public void Dispose() => shelf.Dispose();

    /// <param name="unit">The finest that was written, if any. The resolved scenario has only seconds.</param>
    public static byte[][] Pack(Node resolved, PackedData data, TimeUnit? unit = null) =>
    [
        Packing.Pack(resolved.Write),
        .. data.Pack(),
        unit is null ? [] : Packing.Pack((ref writer) => writer.Write(unit.Name)),
    ];

    /// <summary>Collective. Gives each rank its own instance of what rank 0 has read.</summary>
    public LoadedScenario Share(ITransport transport, LoadedScenario? onRoot)
    {
        byte[] packed = transport.Broadcast(onRoot?.Packed ?? []);
        ShareRecordings(packed, transport);
        return onRoot ?? Unpack(packed, []);
    }

    LoadedScenario Read(TableNode written, ScenarioRequest request, DataFiles files)
    {
        LoadedScenario loaded = CheckWithOverrides(written, request, files);
        if (Rehearsal.FindClash(loaded.Scenario.Model) is not { } clash) return loaded;
        throw new BadInputException($"{request.Name}: {clash}, and a result can hold only one. "
            + "Rename something that the name is made of.");
    }

    LoadedScenario CheckWithOverrides(TableNode written, ScenarioRequest request, DataFiles files)
    {
        string? option = request.IsFromCode ? null : "--set";
        UnmatchedName?[] unmatched =
        [
            .. request.Overrides.Select(assignment => Overrides.Apply(written, assignment, option)),
            .. request.Chosen.Assignments.Select(chosen => Overrides.Apply(written, chosen, request.Chosen.Option)),
        ];
        try
        {
            return Check(written, files);
        }
        catch (ScenarioException refusal)
        {
            foreach (UnmatchedName? name in unmatched)
                if (name?.Explain(refusal) is { } clearer) throw clearer;
            throw;
        }
    }

    LoadedScenario Check(TableNode written, DataFiles files, TimeUnit? unit = null)
    {
        Scenario scenario = Scenario.Load(written, models, files, unit);
        return new(scenario, Pack(scenario.Resolved, files.Data, scenario.FinestUnit));
    }
}
