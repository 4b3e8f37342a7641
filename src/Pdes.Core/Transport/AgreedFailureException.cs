namespace Pdes.Transport;

/// <summary>A failure that every rank throws at the same point, so that all can shut down in good order.</summary>
sealed class AgreedFailureException(string message, bool isBadInput) : Exception(message)
{
    public bool IsBadInput => isBadInput;

    /// <summary>Null unless a handler has thrown.</summary>
    public FaultOrigin? Origin { get; private init; }

    /// <summary>Whether the model gave a run up, as for a deadlock. Other values of a key may fare better.</summary>
    public bool IsModelsVerdict { get; init; }

    public static AgreedFailureException BadInput(string message) => new(message, isBadInput: true);

    /// <summary>Collective. Throws on every rank if rank 0 has a failure to tell of.</summary>
    public static void ThrowIfRootFailed(ITransport transport, string? rootFailure, bool isBadInput)
    {
        if (Share(transport, rootFailure, origin: null) is var (text, _))
            throw new AgreedFailureException(text, isBadInput);
    }

    /// <summary>The same for the fault of a run.</summary>
    public static void ThrowIfRootHasFault(ITransport transport, string? fault, FaultOrigin? rootOrigin)
    {
        if (Share(transport, fault, rootOrigin) is var (text, origin))
            throw new AgreedFailureException(text, false) { Origin = origin, IsModelsVerdict = origin is null };
    }

    static (string Text, FaultOrigin? Origin)? Share(ITransport transport, string? rootFailure, FaultOrigin? origin)
    {
        if (!transport.RootSays(rootFailure is not null)) return null;
        byte[] message = transport.Broadcast(Packing.Pack((ref writer) =>
        {
            writer.Write(rootFailure);
            FaultOrigin.Write(origin, ref writer);
        }));
        var reader = new MessagePack.MessagePackReader(message);
        return (reader.ReadString()!, FaultOrigin.Read(ref reader));
    }
}
