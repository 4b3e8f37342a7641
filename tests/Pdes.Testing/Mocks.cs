namespace Pdes.Testing;

/// <summary>Stand-ins for outside programs and libraries, which last for one test.</summary>
sealed class Mocks : IDisposable
{
    readonly Scratch scratch = new();

    /// <summary>The variable under which they come before the real programs.</summary>
    public (string Name, string Value) OnPath =>
        ("PATH", $"{scratch.Folder}:{Environment.GetEnvironmentVariable("PATH")}");

    /// <summary>A shell script in place of the program of that name.</summary>
    public void Add(string name, string script)
    {
        // A child writes it. Were it open here as another test starts a process, it could not be run.
        const string Write = """printf '#!/usr/bin/env bash\n%s\n' "$2" >"$1" && chmod +x "$1" """;
        Child.Run(["sh", "-c", Write, "sh", scratch[name], script]);
    }

    /// <summary>What goes before a command to give it a "full" or a "slow" disk; see tests/mocks/fsync.cpp.</summary>
    public string[] Disk(string kind) => [.. Preloading("fsync"), $"PDES_MOCK_DISK={kind}"];

    /// <summary>What goes before a command to give it the functions of a file in tests/mocks.</summary>
    public string[] Preloading(string name)
    {
        string source = Path.Combine(Repository.Root, "tests", "mocks", $"{name}.cpp");
        Exit built = Child.Run(["g++", "-shared", "-fPIC", "-o", scratch[$"{name}.so"], source]);
        if (built.Code != 0) throw new InvalidOperationException(built.Error);
        return ["env", $"LD_PRELOAD={scratch[$"{name}.so"]}"];
    }

    /// <summary>What goes before a command so that it finds no MPI library under those names.</summary>
    public string[] Without(params string[] libraries)
    {
        foreach (string name in libraries)
            Child.Run(["g++", "-shared", "-x", "c++", "-o", scratch[name], "/dev/null"]);
        return ["env", $"LD_LIBRARY_PATH={scratch.Folder}"];
    }

    public void Dispose() => scratch.Dispose();
}
