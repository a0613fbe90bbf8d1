if CAN_RUN_INKSTEP
man1_MANS = inkstep.1
endif
CLEANFILES += inkstep.1

inkstep.1: share/manual.sh inkstep$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $(srcdir)/share/manual.sh '$(docdir)' $(INKSTEP_FOR_BUILD) >$@.new && \
		mv $@.new $@

dist_pkgdata_DATA = share/job.schema.json share/machine.schema.json share/tools.schema.json
EXTRA_DIST += share/inkstep.bash share/inkstep.zsh share/manual.sh share/gallery-png.sh

bash_completion = $(DESTDIR)$(datadir)/bash-completion/completions
zsh_completion = $(DESTDIR)$(datadir)/zsh/site-functions
list_documents = cd $(srcdir) && find README.md LICENSE docs examples -type f

# The manual keeps its place beside the README and the examples, so its links still work.
install-data-local:
	$(MKDIR_P) "$(bash_completion)" "$(zsh_completion)"
	$(INSTALL_DATA) $(srcdir)/share/inkstep.bash "$(bash_completion)/inkstep"
	$(INSTALL_DATA) $(srcdir)/share/inkstep.zsh "$(zsh_completion)/_inkstep"
	for file in $$($(list_documents)); do \
		folder="$(DESTDIR)$(docdir)/$$(dirname "$$file")"; \
		$(MKDIR_P) "$$folder" && $(INSTALL_DATA) "$(srcdir)/$$file" "$$folder" || exit 1; \
	done

uninstall-local:
	rm -f "$(bash_completion)/inkstep" "$(zsh_completion)/_inkstep"
	for file in $$($(list_documents)); do rm -f "$(DESTDIR)$(docdir)/$$file" || exit 1; done

# The pictures are committed, so that the manual can be read without building anything.
# Previews of pictures would be large, so their ink is shown as a PNG, by rsvg-convert and Pillow.
gallery: inkstep$(EXEEXT)
	for job in $(srcdir)/examples/*.yaml; do \
		name="$(srcdir)/docs/gallery/$$(basename "$$job" .yaml)"; \
		case $$job in \
		*/picture-*.yaml) ./inkstep$(EXEEXT) svg "$$job" | \
			$(SHELL) $(srcdir)/share/gallery-png.sh "$$name.png" ;; \
		*/knob.yaml) ./inkstep$(EXEEXT) sim "$$job" --preview gallery.svg >/dev/null && \
			$(SHELL) $(srcdir)/share/gallery-png.sh "$$name.png" 256 <gallery.svg && rm gallery.svg ;; \
		*) ./inkstep$(EXEEXT) sim "$$job" --preview "$$name.svg" >/dev/null ;; \
		esac || exit 1; \
	done

.PHONY: gallery

check_PROGRAMS += tests/input/schema_test
