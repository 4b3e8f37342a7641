using System.ComponentModel;

namespace Pdes.Routines;

enum MessageKind : byte
{
    HoldEnds,
    DeadlinePasses,
    ShiftEnds,

    /// <summary>An entity comes from another site. Its frames follow in pieces.</summary>
    EntityComes,
    Piece,
}

/// <summary>What the LPs of a <c>RoutineModel</c> send. A model never sees one.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RoutineMessage
{
    internal const int PieceBytes = sizeof(int) + sizeof(long);

    // Two whole words are written and copied with no stall.
    readonly long head;

    /// <param name="label">Tells a piece from others. It has 24 bits.</param>
    internal RoutineMessage(MessageKind kind, int subject, long serial, int label = 0)
    {
        head = (long)subject << 32 | (uint)label << 8 | (byte)kind;
        Serial = serial;
    }

    internal MessageKind Kind => (MessageKind)head;

    internal int Label => (int)((uint)head >> 8);

    /// <summary>A node, a part, or the bytes of an entity.</summary>
    internal int Subject => (int)(head >> 32);

    /// <summary>A timer's serial number, or an entity's number.</summary>
    internal long Serial { get; }

    /// <summary>Its bytes take the place of the subject and the serial number.</summary>
    internal static RoutineMessage OfPiece(ReadOnlySpan<byte> piece, int label) =>
        new(MessageKind.Piece, BitConverter.ToInt32(piece), BitConverter.ToInt64(piece[sizeof(int)..]), label);

    internal void WritePiece(Span<byte> piece)
    {
        MemoryMarshal.Write(piece, Subject);
        MemoryMarshal.Write(piece[sizeof(int)..], Serial);
    }
}
