namespace Pdes.Running;

/// <summary>Brings what handlers have printed to rank 0, in the order of a sequential run.</summary>
sealed class Transcript(ITransport transport, IRunObserver? observer)
{
    readonly List<Notice> gathered = [];

    /// <summary>Collective. Takes lines whose events have committed.</summary>
    public void Gather(Notice[] due)
    {
        byte[] own = Packing.Pack((ref writer) =>
        {
            foreach (Notice output in due) Write(output, ref writer);
        });
        foreach (byte[] message in transport.Gather(own))
        {
            var reader = new MessagePackReader(message);
            while (!reader.End) gathered.Add(Read(NoticeKind.Output, ref reader));
        }
    }

    /// <summary>Prints the gathered lines of the events up to and including <paramref name="last"/>.</summary>
    public void Release(Envelope last)
    {
        if (gathered.Count == 0) return;
        foreach (Notice output in Notices.InOrder(gathered.Where(IsDue))) observer?.Printed(output.Text);
        gathered.RemoveAll(IsDue);

        bool IsDue(Notice output) => !last.Precedes(output.At);
    }

    public static void Write(Notice notice, ref MessagePackWriter writer)
    {
        writer.Write(notice.At.Time);
        writer.Write(notice.At.Order);
        writer.Write(notice.At.Sequence);
        writer.Write(notice.Text);
        FaultOrigin.Write(notice.Origin, ref writer);
    }

    public static Notice Read(NoticeKind kind, ref MessagePackReader reader)
    {
        var at = new Envelope
        {
            Time = reader.ReadInt64(),
            Order = reader.ReadUInt64(),
            Sequence = reader.ReadUInt32(),
        };
        return new(kind, at, reader.ReadString()!) { Origin = FaultOrigin.Read(ref reader) };
    }
}
