using System.Text;

namespace Pdes.Hosting.Output;

/// <summary>A file of a result. It is streamed, as that of a large network has tens of megabytes.</summary>
/// <param name="Write">Null for a file that an earlier result of this kind may have, and this one has not.</param>
sealed record ResultFile(string Name, Action<Stream>? Write)
{
    /// <summary>The path at which it has been written as the run went on. What is still to write follows.</summary>
    public string? Draft { get; init; }

    public bool Exists => Write is not null || Draft is not null;

    public static ResultFile Of(string name, string text) =>
        new(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
}
