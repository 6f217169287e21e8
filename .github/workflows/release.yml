name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  packages:
    runs-on: ubuntu-latest
    # The same tools as in CI.
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: .ci/install
      - run: packaging/build --yes
      - name: Check that the tag is the packages' version, and write the checksums
        working-directory: target/debian
        run: |
          sha256sum "lcdterm_${GITHUB_REF_NAME#v}-1_arm64.deb" "lcdterm_${GITHUB_REF_NAME#v}-1_armhf.deb" >SHA256SUMS
      - uses: actions/upload-artifact@v7
        with:
          name: packages
          path: |
            target/debian/*.deb
            target/debian/SHA256SUMS

  attach:
    needs: packages
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: packages
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload --clobber "$GITHUB_REF_NAME" ./*.deb SHA256SUMS
