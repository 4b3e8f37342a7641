using Pdes.Hosting.Ranks;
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

    /// <summary>May repeat the run, to find the line in the model.</summary>
    public static Exception Of(Exception error, int rank, SimulationCall call) => error switch
    {
        SimulationException => error,
        OperationCanceledException when call.Cancellation.IsCancellationRequested => error,
        AgreedFailureException { IsBadInput: true } or LaunchException => new SimulationInputException(error.Message),
        OutOfStepException => new SimulationFailedException(error.Message),
        AgreedFailureException => new SimulationFailedException(FailureText.Of(error, () => call.WantsStop)),
        _ => new SimulationFailedException($"Rank {rank} failed: {FailureText.Of(error, () => call.WantsStop)}", error),
    };

    /// <summary>Collective. The failure of the lowest rank that had one of its own.</summary>
    public static Exception Agree(Exception? own, ITransport transport, SimulationCall call)
    {
        long first = transport.Least<long>(own is null ? transport.Size : transport.Rank);
        Exception? worded = first == transport.Rank ? Of(own!, transport.Rank, call) : null;
        byte[][] gathered = transport.Gather(worded is null ? [] : Pack(worded));
        byte[] packed = transport.Broadcast(transport.Rank == 0 ? gathered[first] : []);
        if (worded is not null) return worded;

        var reader = new MessagePackReader(packed);
        var kind = (Kind)reader.ReadInt32();
        string message = reader.ReadString()!;
        return kind switch
        {
            Kind.Cancelled => new OperationCanceledException(message, call.Cancellation),
            Kind.BadInput => new SimulationInputException(message),
            _ => new SimulationFailedException(message, own is AgreedFailureException ? null : own),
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
}
