using System.Reflection;

namespace Pdes.Hosting.Input;

/// <summary>The scenarios built into the program.</summary>
sealed class ExampleLibrary
{
    const string Extension = ".toml";

    readonly Dictionary<string, Assembly> homes = [];

    public string? Default { get; private set; }

    public IEnumerable<string> Names => homes.Keys.Order(StringComparer.Ordinal);

    public void Add(Assembly assembly, string? runByDefault)
    {
        Default = runByDefault ?? Default;
        foreach (string resource in assembly.GetManifestResourceNames())
            if (resource.EndsWith(Extension, StringComparison.Ordinal)) homes[resource[..^Extension.Length]] = assembly;
    }

    public string? Find(string name)
    {
        name = homes.Keys.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name;
        if (!homes.TryGetValue(name, out Assembly? assembly)) return null;
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name + Extension)!);
        return reader.ReadToEnd();
    }
}
