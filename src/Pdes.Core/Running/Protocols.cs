namespace Pdes.Running;

/// <summary>The protocols that there are.</summary>
static class Protocols
{
    /// <summary>What users type to leave the choice to the simulator.</summary>
    public const string Auto = "auto";

    /// <summary>In the order in which <c>auto</c> asks them and <c>compare</c> runs them.</summary>
    static readonly Protocol[] All =
    [
        new Engines.Conservative.SequentialProtocol(),
        new Engines.Conservative.NullMessageProtocol(),
        new Engines.Conservative.WindowProtocol(),
        new Engines.LpChannels.LpChannelProtocol(),
        new Engines.TimeWarp.TimeWarpProtocol(),
        .. Engines.Lookback.LookbackProtocol.Variants,
        new Engines.Conservative.LookaheadEitProtocol(),
        new Engines.Relaxation.RelaxationProtocol(),
        new Engines.Segments.RecurrentStateProtocol(),
        new Engines.Segments.ReplicationsProtocol(),
        new Engines.Splitting.SplittingProtocol(),
    ];

    /// <summary>Those that users can name, which leaves out the variants that only an option brings.</summary>
    public static IReadOnlyList<Protocol> Offered { get; } =
        Array.FindAll(All, known => known.StoredName == known.Name);

    /// <summary>The reference for all the others.</summary>
    public static LpProtocol Sequential => (LpProtocol)All[0];

    /// <summary>By its name or stored name; null for <see cref="Auto"/>.</summary>
    /// <exception cref="InvalidDataException">There is none.</exception>
    public static Protocol? Named(string name)
    {
        if (name.Equals(Auto, StringComparison.OrdinalIgnoreCase)) return null;
        return Array.Find(All, known => known.StoredName.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidDataException($"this program has no protocol '{name}'");
    }

    /// <summary>Those that can resume from a form of state.</summary>
    public static IEnumerable<Protocol> Keeping(StateForm state) => Offered.Where(protocol => protocol.State == state);
}
