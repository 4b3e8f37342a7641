namespace Pdes.Hosting.Input;

/// <summary>A scenario file or example name, and the <c>--set</c> options that apply to it.</summary>
sealed record ScenarioRequest(string Name, IReadOnlyList<string> Overrides)
{
    /// <summary>Means the example, even if a file has that name.</summary>
    public bool IsExample { get; init; }

    /// <summary>The overrides are those of a <see cref="ScenarioSource"/>.</summary>
    public bool IsFromCode { get; init; }

    /// <summary>The scenario itself, and what the paths of its data files start from; null to go by the name.</summary>
    public (string Toml, string Folder)? Text { get; init; }

    /// <summary>What a study sets after the overrides, and the word that errors name it by.</summary>
    public (string Option, IReadOnlyList<string> Assignments) Chosen { get; init; } = ("", []);
}
