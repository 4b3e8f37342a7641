using System.IO.Compression;

namespace Pdes.Data;

/// <summary>
/// Unpacks all members of a gzip file. By itself the library stops at zeros between two, and takes a file that is cut
/// short for whole.
/// </summary>
sealed class GzipMembers : ForwardStream
{
    readonly PackedBytes packed;
    GZipStream members;

    public GzipMembers(Stream stored)
    {
        packed = new(stored);
        members = new(packed, CompressionMode.Decompress, leaveOpen: true);
    }

    /// <exception cref="InvalidDataException">It is damaged or cut short.</exception>
    public override int Read(Span<byte> buffer)
    {
        int count;
        while ((count = members.Read(buffer)) == 0 && !buffer.IsEmpty && packed.TryPassZeros())
        {
            members.Dispose();
            members = new(packed, CompressionMode.Decompress, leaveOpen: true);
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing) members.Dispose();
        if (disposing) packed.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// No read goes past zeros into a member, so none is lost when the library stops. One more zero follows the file:
    /// that stops the library after a whole member, and within one it asks for more.
    /// </summary>
    sealed class PackedBytes(Stream stored) : ForwardStream
    {
        readonly byte[] held = new byte[1 << 16];
        int next, filled;
        bool hasEnded;

        static ReadOnlySpan<byte> MemberAfterZero => [0, 0x1f, 0x8b, 8];

        public override int Read(Span<byte> buffer)
        {
            if (hasEnded) throw new InvalidDataException();
            ReadOnlySpan<byte> ahead = Ahead();
            hasEnded = ahead.IsEmpty;
            if (hasEnded) ahead = [0];
            ahead = ahead[..Math.Min(ahead.Length, buffer.Length + MemberAfterZero.Length)];

            // The last few bytes may begin such a member.
            int found = ahead.IndexOf(MemberAfterZero);
            int count = Math.Min(buffer.Length, found >= 0 ? found + 1 : Math.Max(1, ahead.Length - 3));
            ahead[..count].CopyTo(buffer);
            if (!hasEnded) next += count;
            return count;
        }

        /// <summary>True if a member follows.</summary>
        public bool TryPassZeros()
        {
            while (Ahead() is [0, ..]) next++;
            return Ahead().StartsWith(MemberAfterZero[1..]);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing) stored.Dispose();
            base.Dispose(disposing);
        }

        ReadOnlySpan<byte> Ahead()
        {
            const int Fewest = 16;
            if (filled - next >= Fewest) return held.AsSpan(next..filled);
            held.AsSpan(next..filled).CopyTo(held);
            (filled, next) = (filled - next, 0);
            filled += stored.ReadAtLeast(held.AsSpan(filled), Fewest, throwOnEndOfStream: false);
            return held.AsSpan(0, filled);
        }
    }
}
