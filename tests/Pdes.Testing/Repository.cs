namespace Pdes.Testing;

static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Example(string name) => File.ReadAllText(Path.Combine(Root, "examples", name + ".toml"));

    static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Pdes.Mpi.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

/// <summary>A folder that lasts for one test.</summary>
sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("pdes-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
