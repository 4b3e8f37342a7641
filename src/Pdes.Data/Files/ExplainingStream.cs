namespace Pdes.Data;

/// <summary>Turns a failure to read or unpack a file into a message for the user.</summary>
sealed class ExplainingStream(Stream contents, string path) : ForwardStream
{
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

    protected override void Dispose(bool disposing)
    {
        if (disposing) contents.Dispose();
        base.Dispose(disposing);
    }
}
