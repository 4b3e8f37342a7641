using MessagePack;
using Pdes.Kernel;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Brings what handlers have printed to rank 0, in the order of a sequential run.</summary>
sealed class Transcript(ITransport transport, IRunObserver? observer)
{
    readonly List<Notice> gathered = [];

    /// <summary>Collective. Takes lines whose events have committed.</summary>
    public void Gather(Notice[] due)
    {
        foreach (byte[] message in transport.Gather(Packing.Pack((ref writer) => Write(due, ref writer))))
            for (var reader = new MessagePackReader(message); !reader.End;) gathered.Add(Read(NoticeKind.Output, ref reader));
    }

    /// <summary>Prints the gathered lines of the events up to and including <paramref name="last"/>.</summary>
    public void Release(Envelope last)
    {
        if (gathered.Count == 0) return;
        foreach (Notice line in Notices.InOrder(gathered.Where(line => !last.Precedes(line.At)))) observer?.Printed(line.Text);
        gathered.RemoveAll(line => !last.Precedes(line.At));
    }

    public static void Write(Notice[] notices, ref MessagePackWriter writer)
    {
        foreach ((_, Envelope at, string text, _) in notices)
        {
            writer.Write(at.Time);
            writer.Write(at.Order);
            writer.Write(at.Sequence);
            writer.Write(text);
        }
    }

    public static Notice Read(NoticeKind kind, ref MessagePackReader reader) =>
        new(kind, new() { Time = reader.ReadInt64(), Order = reader.ReadUInt64(), Sequence = reader.ReadUInt32() }, reader.ReadString()!);
}
