namespace Pdes.Routines;

/// <summary>The arguments that follow one of this type must be given by name, as in <c>priority: 1</c>.</summary>
public readonly struct NameTheArguments;
