using System.Globalization;
using System.Text;

namespace Pdes.Hosting.Records;

/// <summary>
/// A note beside a draft, of how much of it the latest checkpoint needs. That one may lie in another folder than the
/// checkpoint that is resumed.
/// </summary>
readonly struct NeededBytes(string draft)
{
    const char End = '\n';

    string Location => draft + ".needed";

    /// <summary>All of the draft, unless the note is there and whole.</summary>
    public long Read()
    {
        string text = File.Exists(Location) ? File.ReadAllText(Location) : "";
        return text.EndsWith(End) && long.TryParse(text, CultureInfo.InvariantCulture, out long bytes)
            ? bytes
            : new FileInfo(draft).Length;
    }

    public void Write(long bytes)
    {
        byte[] text = Encoding.ASCII.GetBytes(bytes.ToString(CultureInfo.InvariantCulture) + End);
        DurableFile.Write(Location, stream => stream.Write(text));
    }

    public void Forget() => File.Delete(Location);
}
