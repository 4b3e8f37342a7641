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
        if (strand.IsBranch || Stack.HasGuard(ref scene, at, isDeadline: true)) obstacle = "inside FirstOf, AllOf, Unless or Within";
        else if (!Stack.HasCalls(ref scene, at)) obstacle = "as it is no async method";
        else if (strand.Owner != 0 && IsWanted(scene.Memory.Read<ReplyState>(strand.Owner))) obstacle = "while its end or its result is awaited here";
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
        for (int node = strand.Top; node != 0;)
        {
            NodeHead head = scene.Memory.Read<NodeHead>(node);
            int bytes = sizeof(long) * Arena.WordsOf(head.SizeClass);
            luggage.AddRange(new ReadOnlySpan<byte>(scene.Memory.Read(node, bytes), bytes));
            scene.Memory.Free(node);
            node = head.Link;
        }

        Interrupts.DropAll(ref scene, at);
        if (strand.Owner != 0) scene.Memory.Free(strand.Owner);
        scene.Memory.Free(at);
        Send(ref scene, CollectionsMarshal.AsSpan(luggage), strand.EntityNumber, to, ticks);
    }

    /// <summary>
    /// Under Time Warp some pieces may be on their way or already cancelled, which a rollback will put right. Until then
    /// such an entity just does not arrive.
    /// </summary>
    public static void Receive(ref Scene scene, RoutineMessage message)
    {
        ref int incoming = ref scene.Site->Incoming;
        if (message.Kind == MessageKind.EntityComes)
        {
            if (incoming != 0) scene.Memory.Free(incoming);
            ref Ticket first = ref scene.Memory.New<Ticket>(NodeKind.Value, out incoming, message.Subject);
            first.Amount = message.Subject;
            first.Serial = message.Serial;
            return;
        }

        if (incoming == 0) return;
        ref Ticket ticket = ref scene.Memory.Edit<Ticket>(incoming);
        if (message.Journey != MarkOf(ticket.Serial) || message.PieceNumber != (ushort)ticket.Count) return;
        int offset = ticket.Count * RoutineMessage.PieceBytes;
        int bytes = Math.Min(RoutineMessage.PieceBytes, (int)ticket.Amount - offset);
        message.Piece[..bytes].CopyTo(scene.Memory.EditBehind<Ticket>(incoming, offset + bytes)[offset..]);
        ticket.Count++;
        if (offset + bytes == ticket.Amount) Arrive(ref scene, ticket.Serial, (int)ticket.Amount);
    }

    static byte MarkOf(long entity) => (byte)(entity % 251);

    static void Send(ref Scene scene, ReadOnlySpan<byte> luggage, long entity, int to, long ticks)
    {
        var first = new RoutineMessage { Kind = MessageKind.EntityComes, Subject = luggage.Length, Serial = entity };
        scene.Memory.Sim.Send(to, ticks, first);
        for (ushort number = 0; !luggage.IsEmpty; number++)
        {
            var message = new RoutineMessage { Kind = MessageKind.Piece, Journey = MarkOf(entity), PieceNumber = number };
            int bytes = Math.Min(RoutineMessage.PieceBytes, luggage.Length);
            luggage[..bytes].CopyTo(message.Piece);
            luggage = luggage[bytes..];
            scene.Memory.Sim.Send(to, ticks, message);
        }
    }

    static void Arrive(ref Scene scene, long entity, int length)
    {
        List<byte> luggage = scene.Stage.Luggage;
        luggage.Clear();
        luggage.AddRange(scene.Memory.ReadBehind<Ticket>(scene.Site->Incoming, length));
        scene.Memory.Free(scene.Site->Incoming);
        scene.Site->Incoming = 0;

        int strand = Strands.NewEntity(ref scene, entity).Node;
        int above = 0;
        for (ReadOnlySpan<byte> rest = CollectionsMarshal.AsSpan(luggage); !rest.IsEmpty;)
        {
            NodeHead head = MemoryMarshal.Read<NodeHead>(rest);
            ReadOnlySpan<byte> behind = rest[sizeof(NodeHead)..(sizeof(long) * Arena.WordsOf(head.SizeClass))];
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
