# Completion of bittrue for PowerShell. In $PROFILE: bittrue completion powershell | Out-String | Invoke-Expression

Register-ArgumentCompleter -Native -CommandName bittrue, bittrue.exe -ScriptBlock {
    param($current, $command, $cursor)
    $words = @($command.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
    & $command.GetCommandName() __complete @words ":$current" 2>$null | ForEach-Object {
        [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
    }
}
