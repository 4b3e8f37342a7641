namespace Pdes.Routines;

/// <summary>
/// Takes an entity's stack to another site. Messages are kept small, for the timers, so it goes in pieces. They have
/// one time and sender, and so come one after the other.
/// </summary>
static unsafe class Journeys
{
    /// <summary>Refuses an entity that is tied to its site.</summary>
    public static void Check(ref Scene scene, int at)
    {
        ref readonly Strand strand = ref scene.Memory.Read<Strand>(at);
        if (strand.Grants > 0) throw Grants.StillHeld(ref scene, at, "set out for another site");
        string? obstacle = null;
        if (strand.IsBranch || Stack.HasDeadline(ref scene, at)) obstacle = "inside FirstOf, AllOf, Unless or Within";
        else if (!Stack.HasCalls(ref scene, at)) obstacle = "as it is no async method";
        else if (strand.Owner != 0 && IsWanted(scene.Memory.Read<ReplyState>(strand.Owner)))
            obstacle = "while its end or its result is awaited here";
        if (obstacle is not null) throw new RoutineException($"{Stack.NameOf(ref scene, at)} cannot travel {obstacle}");

        static bool IsWanted(in ReplyState reply) => reply.Head.Detail > 0 || !reply.Waiters.IsEmpty;
    }

    public static void Depart(ref Scene scene, int at, int to, long ticks)
    {
        Check(ref scene, at);
        scene.Trace(TraceEvent.Leaves, at, amount: to);
        Strand strand = scene.Memory.Read<Strand>(at);
        List<byte> luggage = scene.Stage.Luggage;
        luggage.Clear();
        if (scene.Stage.IsPaired) luggage.AddRange(scene.Memory.ReadBehind<Strand>(at, sizeof(Luck)));
        for (int node = strand.Top; node != 0;)
        {
            NodeHead head = scene.Memory.Read<NodeHead>(node);
            int bytes = sizeof(long) * Arena.WordsOf(head.SizeClass);
            luggage.AddRange(new ReadOnlySpan<byte>(scene.Memory.Read(node), bytes));
            scene.Memory.Free(node);
            node = head.Link;
        }

        scene.Site->Emigrants++;
        Interrupts.DropAll(ref scene, at);
        if (strand.Owner != 0) scene.Memory.Free(strand.Owner);
        scene.Memory.Free(at);
        Send(ref scene, luggage, strand.EntityNumber, to, ticks);
    }

    /// <summary>
    /// Under Time Warp some pieces may be on their way or already cancelled, which a rollback will put right. Until
    /// then such an entity just does not arrive.
    /// </summary>
    public static void Receive(ref Scene scene, RoutineMessage message)
    {
        ref int incoming = ref scene.Site->Incoming;
        if (message.Kind == MessageKind.EntityComes)
        {
            if (incoming != 0) scene.Memory.Free(incoming);
            ref Ticket first =
                ref scene.Memory.New<Ticket>(NodeKind.Value, out incoming, message.Subject + RoutineMessage.PieceBytes);
            first.Amount = message.Subject;
            first.Serial = message.Serial;
            return;
        }

        if (incoming == 0) return;
        ref Ticket ticket = ref scene.Memory.Edit<Ticket>(incoming);
        if (message.Label != LabelOf(ticket.Serial, piece: ticket.Count)) return;
        int end = ++ticket.Count * RoutineMessage.PieceBytes;
        message.WritePiece(scene.Memory.EditBehind<Ticket>(incoming, end)[^RoutineMessage.PieceBytes..]);
        if (end >= ticket.Amount) Arrive(ref scene, ticket.Serial, (int)ticket.Amount);
    }

    static int LabelOf(long entity, int piece) => (int)(entity % 65_521) << 8 | (piece & 0xFF);

    static bool IsSound(Stage stage, NodeHead head, int bytes) => head.Kind == NodeKind.Call
        ? stage.CodecOf(head.Detail).Bytes <= bytes
        : head.Kind == NodeKind.Guard && sizeof(Guard) <= sizeof(NodeHead) + bytes;

    static void Send(ref Scene scene, List<byte> luggage, long entity, int to, long ticks)
    {
        const int Bytes = RoutineMessage.PieceBytes;
        scene.Memory.Sim.Send(to, ticks, new(MessageKind.EntityComes, luggage.Count, entity));
        while (luggage.Count % Bytes != 0) luggage.Add(0);
        for (int piece = 0; piece < luggage.Count / Bytes; piece++)
        {
            ReadOnlySpan<byte> bytes = CollectionsMarshal.AsSpan(luggage).Slice(piece * Bytes, Bytes);
            scene.Memory.Sim.Send(to, ticks, RoutineMessage.OfPiece(bytes, LabelOf(entity, piece)));
        }
    }

    static void Arrive(ref Scene scene, long entity, int length)
    {
        List<byte> luggage = scene.Stage.Luggage;
        luggage.Clear();
        luggage.AddRange(scene.Memory.ReadBehind<Ticket>(scene.Site->Incoming, length));
        scene.Memory.Free(scene.Site->Incoming);
        scene.Site->Incoming = 0;
        scene.Site->Emigrants--;

        int strand = Strands.NewRoot(ref scene, entity);
        ReadOnlySpan<byte> rest = CollectionsMarshal.AsSpan(luggage);
        if (scene.Stage.IsPaired)
        {
            Luck.Of(ref scene, strand) = MemoryMarshal.Read<Luck>(rest);
            rest = rest[sizeof(Luck)..];
        }

        int above = 0;
        while (!rest.IsEmpty)
        {
            NodeHead head = MemoryMarshal.Read<NodeHead>(rest);
            ReadOnlySpan<byte> behind = rest[sizeof(NodeHead)..(sizeof(long) * Arena.WordsOf(head.SizeClass))];
            if (!IsSound(scene.Stage, head, behind.Length)) throw new RoutineException("an entity has arrived damaged");
            scene.Memory.New<NodeHead>(head.Kind, out int node, behind.Length).Detail = head.Detail;
            behind.CopyTo(scene.Memory.EditBehind<NodeHead>(node, behind.Length));
            if (above == 0) scene.Memory.Edit<Strand>(strand).Top = node;
            else scene.Memory.Edit<NodeHead>(above).Link = node;
            above = node;
            rest = rest[(sizeof(NodeHead) + behind.Length)..];
        }

        scene.Memory.Sim.Digest(entity);
        scene.Trace(TraceEvent.Arrives, strand);
        Strands.MakeReady(ref scene, strand, Cue.Done);
    }
}
