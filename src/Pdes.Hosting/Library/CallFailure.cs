using MessagePack;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Library;

/// <summary>Turns what went wrong on one rank into the exception that the callers on all ranks get.</summary>
static class CallFailure
{
    enum Kind
    {
        Failed,
        BadInput,
        Cancelled,
    }

    public static Exception Of(Exception error, int rank, CancellationToken cancellation) => error switch
    {
        SimulationException => error,
        OperationCanceledException when cancellation.IsCancellationRequested => error,
        AgreedFailureException { IsBadInput: true } or LaunchException => new SimulationInputException(error.Message),
        AgreedFailureException or OutOfStepException => new SimulationFailedException(error.Message),
        _ => new SimulationFailedException($"Rank {rank} failed: {Describe(error)}", error),
    };

    /// <summary>Collective. The failure of the lowest rank that had one of its own.</summary>
    public static Exception Agree(Exception? own, ITransport transport, CancellationToken cancellation)
    {
        long first = transport.Least<long>(own is null ? transport.Size : transport.Rank);
        bool isFirst = first == transport.Rank;
        byte[][] gathered = transport.Gather(isFirst ? Pack(own!) : []);
        byte[] packed = transport.Broadcast(transport.Rank == 0 ? gathered[first] : []);
        if (isFirst) return own!;

        var reader = new MessagePackReader(packed);
        var kind = (Kind)reader.ReadInt32();
        string message = reader.ReadString()!;
        return kind switch
        {
            Kind.Cancelled => new OperationCanceledException(message, cancellation),
            Kind.BadInput => new SimulationInputException(message),
            _ => new SimulationFailedException(message, own?.InnerException),
        };
    }

    static byte[] Pack(Exception failure) => Packing.Pack((ref writer) =>
    {
        Kind kind = failure switch
        {
            OperationCanceledException => Kind.Cancelled,
            SimulationInputException => Kind.BadInput,
            _ => Kind.Failed,
        };
        writer.Write((int)kind);
        writer.Write(failure.Message);
    });

    static string Describe(Exception error) => error switch
    {
        OutOfMemoryException => "it ran out of memory. Use more hosts or a smaller model.",
        ModelException or TransportException or IOException or UnauthorizedAccessException => error.Message,
        _ => $"{error.GetType().Name}: {error.Message}",
    };
}
