namespace Pdes.Transport;

/// <summary>A failure that every rank throws at the same point, so that all can shut down in good order.</summary>
sealed class AgreedFailureException(string message, bool isBadInput) : Exception(message)
{
    public bool IsBadInput => isBadInput;

    /// <summary>Null unless a handler has thrown.</summary>
    public FaultOrigin? Origin { get; private init; }

    public static AgreedFailureException BadInput(string message) => new(message, isBadInput: true);

    /// <summary>Collective. Throws on every rank if rank 0 has a failure to tell of.</summary>
    public static void ThrowIfRootFailed(
        ITransport transport, string? rootFailure, bool isBadInput, FaultOrigin? origin = null)
    {
        if (!transport.RootSays(rootFailure is not null)) return;
        byte[] message = transport.Broadcast(Packing.Pack((ref writer) =>
        {
            writer.Write(rootFailure);
            FaultOrigin.Write(origin, ref writer);
        }));
        var reader = new MessagePack.MessagePackReader(message);
        throw new AgreedFailureException(reader.ReadString()!, isBadInput) { Origin = FaultOrigin.Read(ref reader) };
    }
}
