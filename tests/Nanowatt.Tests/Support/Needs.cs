using System.Diagnostics;

namespace Nanowatt.Tests.Support;

/// <summary>
/// What a test needs from outside. Where that is absent the test is skipped, or fails if NANOWATT_REQUIRE_ALL is set.
/// </summary>
internal static class Needs
{
    private static readonly string[] Pythons = ["python3", "/usr/bin/python3"];

    /// <summary>The root of the checkout.</summary>
    public static string Repository { get; } = FindRepository(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>A file or folder of the public test data, as "ecg/mitdb/100.hea".</summary>
    public static string Data(string relative)
    {
        string shared = Environment.GetEnvironmentVariable("NANOWATT_DATA") ?? Path.Combine(Repository, "..", "shared");
        string path = Path.GetFullPath(
            Path.Combine(
                Directory.Exists(Path.Combine(shared, "data")) ? Path.Combine(shared, "data") : shared,
                relative
            )
        );
        return Path.Exists(path) ? path : Missing($"the test data '{relative}' (set NANOWATT_DATA to its folder)");
    }

    /// <summary>The path of an outside program: the first of these names that is on PATH.</summary>
    public static string Program(params string[] names) =>
        names.Select(OnPath).FirstOrDefault(path => path is not null) ?? Missing($"the program {names[0]}");

    /// <summary>The path of a Python that has a module.</summary>
    public static string Python(string module) =>
        Pythons
            .Select(OnPath)
            .OfType<string>()
            .FirstOrDefault(python =>
                Start(
                    python,
                    ["-c", $"import importlib.util, sys; sys.exit(not importlib.util.find_spec('{module}'))"]
                ).ExitCode == 0
            )
        ?? Missing($"Python with {module}");

    /// <summary>Runs an outside program, which must succeed, and returns its standard output.</summary>
    public static string Run(string program, IEnumerable<string> arguments, string? folder = null)
    {
        var call = Start(program, arguments, folder);
        Assert.True(call.ExitCode == 0, $"{program} failed:\n{call.Out}{call.Error}");
        return call.Out;
    }

    /// <summary>Runs an outside program to its end.</summary>
    public static Call Start(string program, IEnumerable<string> arguments, string? folder = null)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = folder,
            }
        )!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Call(process.ExitCode, output, error.Result);
    }

    /// <summary>Ends the test for want of something.</summary>
    public static string Missing(string what)
    {
        Assert.SkipWhen(
            string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NANOWATT_REQUIRE_ALL")),
            $"Needs {what}."
        );
        throw new InvalidOperationException($"Needs {what}.");
    }

    private static string? OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);

    private static string FindRepository(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Nanowatt.slnx")) ? folder.FullName : FindRepository(folder.Parent!);
}
