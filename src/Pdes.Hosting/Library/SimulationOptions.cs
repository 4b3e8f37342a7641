using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using static Pdes.Hosting.CommandLine.Options;

namespace Pdes.Hosting;

/// <summary>How to run a scenario. Each option means what the flag of that name does, and has its default.</summary>
public sealed record SimulationOptions
{
    public ProtocolKind Protocol { get; init; }

    /// <summary>Ranks as threads, when not under a launcher. By default, one a core.</summary>
    public int? Threads { get; init; }

    /// <summary>Stop once the main metric's 95% interval is within this fraction of its value.</summary>
    public double? Precision { get; init; }

    /// <summary>The metric that <see cref="Precision"/> goes by.</summary>
    public string? PrecisionOf { get; init; }

    /// <summary>Make this many independent runs of the full end, with intervals across them.</summary>
    public int? Repeat { get; init; }

    /// <summary>Stop after this much wall time, and return what has been reached.</summary>
    public TimeSpan? MaxWall { get; init; }

    /// <summary>As <c>--records</c> with this <c>--out</c> folder: each table goes to records/NAME.csv there.</summary>
    public string? RecordsFolder { get; init; }

    /// <summary>Gets the lines of <c>sim.Print</c> in model-time order, on the calling thread of rank 0.</summary>
    public Action<string>? Print { get; init; }

    /// <summary>Those that all ranks must agree on.</summary>
    internal string Shared => $"{Protocol} {Precision} {PrecisionOf} {Repeat} {RecordsFolder is null}";

    /// <summary>Null if nothing is wrong.</summary>
    internal string? Problem => this switch
    {
        _ when !Enum.IsDefined(Protocol) => $"There is no protocol {Protocol}.",
        { Threads: < 1 or > MostThreads } =>
            $"Threads must be a whole number from 1 to {MostThreads}, but is {Threads}.",
        { Repeat: < 1 or > MostRepeats } => $"Repeat must be a whole number from 1 to {MostRepeats}, but is {Repeat}.",
        { Precision: not (null or (> 0 and < 1)) } =>
            $"Precision must be a fraction between 0 and 1, such as 0.02, but is {Precision}.",
        { Precision: null, PrecisionOf: not null, Protocol: not ProtocolKind.Splitting } =>
            "PrecisionOf needs Precision.",
        { Repeat: not null, Protocol: ProtocolKind.RecurrentState } =>
            "Repeat makes whole runs, so it does not go with RecurrentState.",
        _ when MaxWall <= TimeSpan.Zero => $"MaxWall must be above 0, but is {MaxWall}.",
        _ => null,
    };

    internal RunOptions ToRunOptions()
    {
        Protocol? protocol = (Protocol, Repeat) switch
        {
            (ProtocolKind.Splitting, _) => new SplittingProtocol { Repeat = Repeat },

            // A whole run is on one rank, where all exact protocols are the same.
            (_, not null) => new ReplicationsProtocol { Repeat = Repeat },
            _ => Protocols.Named(Names.Kebab(Protocol)),
        };
        return new(protocol) { Precision = Precision, PrecisionOf = PrecisionOf };
    }
}
