using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Testing;

/// <summary>Lets a test write <c>Protocol.Window</c>.</summary>
static class NamedProtocols
{
    extension(Protocol)
    {
        public static Protocol? Auto => null;

        public static Protocol Sequential => Protocols.Sequential;

        public static Protocol NullMessage => Protocols.Named("null-message")!;

        public static Protocol Window => Protocols.Named("window")!;

        public static Protocol TimeWarp => Protocols.Named("time-warp")!;

        public static Protocol Lookback => Protocols.Named("lookback")!;

        public static Protocol HybridLookback => Protocols.Named("hybrid-lookback")!;

        public static Protocol Relaxation => Protocols.Named("relaxation")!;

        public static Protocol RecurrentState => Protocols.Named("recurrent-state")!;

        public static Protocol Replications => Protocols.Named("replications")!;
    }
}
