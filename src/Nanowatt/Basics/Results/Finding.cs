using Nanowatt.Signals;

namespace Nanowatt.Results;

/// <summary>
/// What a block or the chain found in a run: power, beats, apneas. It writes its own JSON, summary and plots,
/// so every command shows a new kind of finding with no change to the command.
/// </summary>
public abstract record Finding
{
    /// <summary>The JSON key of its group, as "qrs".</summary>
    public abstract string Key { get; }

    /// <summary>Whether it speaks of a person's health.</summary>
    public virtual bool IsClinical => false;

    /// <summary>
    /// Its gist in a few words, for a table of many recordings or chains, as "Beats" and "F1 99.8 %"; null to stay out
    /// of such tables.
    /// </summary>
    public virtual Line? Headline => null;

    /// <summary>The events that it found, for --out and for the plot of the waveform.</summary>
    public virtual IReadOnlyList<Annotation> Events => [];

    /// <summary>Sets its keys in its group.</summary>
    public abstract void Write(Metrics group);

    /// <summary>One to three lines for the summary.</summary>
    public abstract IEnumerable<Line> Describe();

    /// <summary>Its plots, for a report.</summary>
    public virtual IEnumerable<Plot> Plots() => [];

    /// <summary>
    /// The total of two or more recordings' findings with this key, this one among them; null if a total means nothing.
    /// </summary>
    public virtual Finding? Pool(IReadOnlyList<Finding> findings) => null;
}
