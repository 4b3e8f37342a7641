using MessagePack;
using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Input;

/// <summary>Rank 0 reads and checks a scenario and broadcasts it, so the ranks need no shared disk.</summary>
sealed class ScenarioLoader(ModelCatalog models, ExampleLibrary examples)
{
    /// <summary>Collective. Gives each rank its own instance of the model.</summary>
    public Scenario Load(ScenarioRequest request, ITransport transport)
    {
        Scenario? scenario = null;
        byte[] packed = [];
        string? problem = null;
        try
        {
            if (transport.Rank == 0) (scenario, packed) = ReadAndPack(request);
        }
        catch (Exception error) when (error is ScenarioException or InvalidDataException or BadInputException)
        {
            problem = error.Message;
        }

        AgreedFailureException.ThrowIfRootFailed(transport, problem, isBadInput: true);
        packed = transport.Broadcast(packed);
        return scenario ?? Unpack(packed);
    }

    (Scenario, byte[]) ReadAndPack(ScenarioRequest request)
    {
        string name = request.Name;
        string? example = File.Exists(name) && !request.IsExample ? null : examples.Find(name);
        if (example is null && !Path.Exists(name))
            throw new BadInputException($"There is no file or example '{name}'. {(Path.GetFileName(name) == name ? Spelling.Suggest(name, examples.Names) : "")}".TrimEnd());

        TableNode written = TomlTree.Parse(example ?? TextFile.Read(name), name);
        foreach (string assignment in request.Overrides) Overrides.Apply(written, assignment);
        var files = new DataFiles(example is null ? Path.GetDirectoryName(name) : "");
        Scenario scenario = Scenario.Load(written, models, files);
        return (scenario, Packing.Pack((ref writer) =>
        {
            scenario.Resolved.Write(ref writer);
            files.Write(ref writer);
        }));
    }

    Scenario Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        return Scenario.Load((TableNode)Node.Read(ref reader), models, DataFiles.Read(ref reader));
    }
}
