namespace Pdes.Contract;

/// <summary>In kebab case, these are the names that users type.</summary>
enum Protocol
{
    Auto,
    Sequential,
    NullMessage,
    Window,
    TimeWarp,
    Lookback,
    LookbackEit,
    HybridLookback,
    LookaheadEit,
    Relaxation,
    RecurrentState,
    Replications,
}

static class ProtocolTraits
{
    /// <summary>Whether it follows one sample path, rather than joining independent segments.</summary>
    public static bool IsExact(this Protocol protocol) => protocol < Protocol.RecurrentState;

    public static bool LooksBack(this Protocol protocol) => protocol is Protocol.Lookback or Protocol.LookbackEit or Protocol.HybridLookback;
}
