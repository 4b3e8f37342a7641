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
[StructLayout(LayoutKind.Sequential)]
public struct RoutineMessage
{
    internal const int PieceBytes = sizeof(int) + sizeof(long);

    internal MessageKind Kind;

    /// <summary>Tells the pieces of one entity from those of another.</summary>
    internal byte Journey;

    internal ushort PieceNumber;

    /// <summary>A node, a part, or the bytes of an entity. In a piece, the bytes begin here.</summary>
    internal int Subject;

    /// <summary>A timer's serial number, or an entity's number.</summary>
    internal long Serial;

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    internal Span<byte> Piece => MemoryMarshal.CreateSpan(ref Unsafe.As<int, byte>(ref Subject), PieceBytes);
}
