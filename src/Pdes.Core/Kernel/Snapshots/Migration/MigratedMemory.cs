namespace Pdes.Kernel;

/// <summary>Fills <paramref name="to"/>, which is all zeros, with a stored value in its new shape.</summary>
delegate void Conversion(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory);

/// <summary>A conversion that is generic in the model's types.</summary>
abstract class TypedConversion
{
    public static Conversion Of(Type generic, Type[] typeArguments, params object[] arguments) =>
        Narrowing.Construct<TypedConversion>(generic, typeArguments, arguments).Convert;

    public abstract void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory);
}

/// <summary>
/// An LP's block of <see cref="ProcessMemory"/> on its way to a new build. It begins as a copy of the stored one, so
/// the collections whose items have not changed stay valid.
/// </summary>
sealed class MigratedMemory
{
    byte[] bytes = [];
    int length;

    public ReadOnlyMemory<byte> Stored { get; private set; }

    /// <summary>It holds until the next allocation.</summary>
    public Span<byte> Used => bytes.AsSpan(0, length);

    public void Begin(ReadOnlyMemory<byte> stored)
    {
        Stored = stored;
        Resize(stored.Length);
        stored.Span.CopyTo(bytes);
    }

    /// <summary>The offset of fresh bytes. The block must have been in use.</summary>
    public int Allocate(long count)
    {
        int offset = length;
        long used = offset + ((count + 7) & ~7);
        if (used > int.MaxValue / 2) throw new MisfitException("an LP's collections would grow past 1 GB.");
        Resize((int)used);
        Used[offset..].Clear();
        BitConverter.TryWriteBytes(Used, length);
        return offset;
    }

    void Resize(int used)
    {
        if (used > bytes.Length) Array.Resize(ref bytes, used + used / 2);
        length = used;
    }
}
