namespace Pdes.Data;

/// <summary>Turns a failure to read or unpack a file into a message for the user.</summary>
sealed class ExplainingStream(Stream contents, string path) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return contents.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException($"'{path}' is a gzip file that is damaged or cut short");
        }
        catch (IOException error)
        {
            throw new InvalidDataException($"cannot read '{path}': {error.Message}");
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing) contents.Dispose();
        base.Dispose(disposing);
    }
}
